import type { Mode } from "../syntax/query.js";
import type { Field } from "./row-fields.js";
import type { Signature } from "./signature.js";
import { targetOf } from "./targets.js";
import { arrayType, orNull, tsType, type Context } from "./value-types.js";

export interface ModeSpec {
  /** What the statement must return. */
  readonly needs: "rows" | "column" | "nothing" | "sets";
  /** It takes an array of arguments. */
  readonly takesItems?: true;
  /** The runtime file and the function in it that runs the query. */
  readonly runner: (signature: Signature) => readonly [file: string, name: string];
  /** The result's type, without its promise. */
  readonly returns: (signature: Signature, context: Context) => string;
}

function rowName({ rows }: Signature): string {
  return rows[0]?.name ?? "never";
}

export function fieldType(field: Field, context: Context): string {
  return orNull(valueType(field, context), field.nullable);
}

/** Without `| null`. */
export function valueType(field: Field, context: Context): string {
  const type = tsType(field, "result", context);
  return field.lob === true ? `AsyncIterable<${type}>` : type;
}

function mapType(signature: Signature, context: Context, wrap: (value: string) => string): string {
  const { rows, keying } = signature;
  const column = (position: number): string => fieldType(rows[0]?.columns[position] as Field, context);
  return `Map<${column(keying?.key ?? 0)}, ${wrap(keying?.value === undefined ? rowName(signature) : column(keying.value))}>`;
}

function multiResult(signature: Signature, context: Context): string {
  const rows = [...signature.rows];
  const results = signature.statements.map(({ sets }, index) =>
    sets.length > 0 ? `${rows.shift()?.name ?? "never"}[]` : execResult(signature, context, index),
  );
  return `[${results.join(", ")}]`;
}

function streamResult(signature: Signature, { scope, options }: Context): string {
  const { synchronous, streamType } = targetOf(options);
  if (streamType !== undefined)
    return `${scope.runtime(`${options.engine}/stream`, streamType, true)}<${rowName(signature)}>`;
  return `${synchronous ? "" : "Async"}Generator<${rowName(signature)}, void, undefined>`;
}

function onlyColumn({ rows }: Signature): Field {
  return rows[0]?.fields[0] as Field;
}

function hasRow({ query, statements, call }: Signature): boolean {
  return query.rowRequired || (call === undefined ? statements[0]?.singleRow === true : call.outs.length > 0);
}

function insertIdType({ statements }: Signature, context: Context, index = 0): string | undefined {
  const type = statements[index]?.insertId;
  return type && tsType({ type }, "result", { ...context, options: { ...context.options, overrides: {} } });
}

export function insertIdKind(signature: Signature, context: Context, index: number): string | undefined {
  return signature.statements[index]?.sets.length === 0 ? insertIdType(signature, context, index) : undefined;
}

function execResult(signature: Signature, context: Context, index = 0): string {
  const id = insertIdKind(signature, context, index);
  return id === undefined ? "{ rowCount: number }" : `{ rowCount: number; lastInsertId: ${id} }`;
}

export const modeTable: Readonly<Record<Mode, ModeSpec>> = {
  many: {
    needs: "rows",
    runner: ({ query }) => ["modes/fetch", query.rowRequired ? "atLeastOneRow" : "many"],
    returns: (signature) => `${rowName(signature)}[]`,
  },
  one: {
    needs: "rows",
    runner: (signature) => ["modes/fetch", hasRow(signature) ? "exactlyOne" : "one"],
    returns: (signature) => orNull(rowName(signature), !hasRow(signature)),
  },
  value: {
    needs: "column",
    runner: (signature) => ["modes/fetch", hasRow(signature) ? "exactlyOneValue" : "value"],
    returns: (signature, context) => {
      const field = onlyColumn(signature);
      return fieldType({ ...field, nullable: field.nullable || !hasRow(signature) }, context);
    },
  },
  column: {
    needs: "column",
    runner: ({ query }) => ["modes/fetch", query.rowRequired ? "atLeastOneValue" : "column"],
    returns: (signature, context) => arrayType(fieldType(onlyColumn(signature), context), "result"),
  },
  exec: {
    needs: "nothing",
    runner: () => ["modes/exec", "exec"],
    returns: (signature, context) => execResult(signature, context),
  },
  execrows: { needs: "nothing", runner: () => ["modes/exec", "execRows"], returns: () => "number" },
  execlastid: {
    needs: "nothing",
    runner: () => ["modes/exec", "execLastId"],
    returns: (signature, context) => insertIdType(signature, context) ?? "never",
  },
  call: {
    needs: "sets",
    runner: ({ options }) => [`${options.engine}/call`, "call"],
    returns: ({ typeName }) => `${typeName}Result`,
  },
  multi: { needs: "sets", runner: () => ["modes/multi", "multi"], returns: multiResult },
  stream: {
    needs: "rows",
    runner: ({ options }) => [`${options.engine}/stream`, "stream"],
    returns: streamResult,
  },
  keyed: {
    needs: "rows",
    runner: () => ["modes/keyed", "keyed"],
    returns: (signature, context) => mapType(signature, context, (value) => value),
  },
  grouped: {
    needs: "rows",
    runner: () => ["modes/keyed", "grouped"],
    returns: (signature, context) => mapType(signature, context, (value) => arrayType(value, "result")),
  },
  page: {
    needs: "rows",
    runner: ({ options }) => ["modes/page", targetOf(options).paging === "scan" ? "scannedPage" : "page"],
    returns: (signature, { scope }) => `${scope.runtime("modes/page", "Page", true)}<${rowName(signature)}>`,
  },
  bulk: {
    needs: "sets",
    takesItems: true,
    runner: () => ["modes/bulk", "bulk"],
    returns: (signature) => (signature.rows.length > 0 ? `${rowName(signature)}[]` : "{ rowCount: number }"),
  },
  batchexec: {
    needs: "nothing",
    takesItems: true,
    runner: () => ["modes/batch", "batchExec"],
    returns: (signature, context) => `${execResult(signature, context)}[]`,
  },
  batchone: {
    needs: "rows",
    takesItems: true,
    runner: (signature) => ["modes/batch", hasRow(signature) ? "batchExactlyOne" : "batchOne"],
    returns: (signature) => arrayType(orNull(rowName(signature), !hasRow(signature)), "result"),
  },
  batchmany: {
    needs: "rows",
    takesItems: true,
    runner: () => ["modes/batch", "batchMany"],
    returns: (signature) => `${rowName(signature)}[][]`,
  },
};

export function specOf({ mode, call }: Signature): ModeSpec {
  return call === undefined ? modeTable[mode] : { ...modeTable[mode], runner: modeTable.call.runner };
}
