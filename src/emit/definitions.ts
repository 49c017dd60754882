import type { CallShape } from "../engines/statement.js";
import { parameterDefinitions } from "./arguments.js";
import { bulkInsertOf } from "./bulk-row.js";
import { layOut, type Layout, type Property } from "./layout.js";
import { dataLiteral, objectLiteral, stringLiteral, templateText } from "./literals.js";
import { insertIdKind } from "./modes.js";
import { pagedStatements } from "./paging.js";
import type { Field } from "./row-fields.js";
import type { Argument, RowType, Signature } from "./signature.js";
import { bulkSql, sqlLiteral, statementSql, type ModuleContext, type SqlCode } from "./sql-text.js";
import { targetOf } from "./targets.js";
import { codecOf, type Context } from "./value-types.js";

function columnDefinition(field: Field, context: Context): string {
  const codec = codecOf(field, context);
  return objectLiteral([
    ["name", stringLiteral(field.name)],
    ["key", stringLiteral(field.key)],
    ["sqlType", stringLiteral(field.type.name)],
    ["type", field.lob === true ? `${context.scope.runtime("values/lob", "lob")}(${codec})` : codec],
    ["nullable", field.nullable && "true"],
    ["unnamed", field.unnamed && "true"],
    ["lob", field.lob && "true"],
    ["native", field.type.native && dataLiteral(field.type.native)],
  ]);
}

function columnList(fields: readonly Field[], context: Context): Layout {
  return { items: fields.map((field) => columnDefinition(field, context)) };
}

function statementProperties(
  { functionName, options, query }: Signature,
  { sql, params }: SqlCode,
): Property[] {
  return [
    ["name", stringLiteral(functionName)],
    ["sql", sql],
    ["params", params.length > 0 && { items: params }],
    ["tuples", query.tuples && "true"],
    ["prepare", !options.prepare && "false"],
  ];
}

function callDefinition(signature: Signature, call: CallShape, context: ModuleContext): Layout {
  const { mode, query, rows, statements } = signature;
  const sets = rows.slice(0, statements[0]?.sets.length);
  const form = dataLiteral({
    single: mode === "one" || mode === "value",
    required: query.rowRequired,
    scalar: mode === "value" || mode === "column",
  });
  const params = call.binds.flatMap((parameter) =>
    parameterDefinitions(signature.parameters[parameter] as Argument, context),
  );
  return {
    callee: context.scope.runtime(`${context.options.engine}/define`, "define"),
    properties: [
      ...statementProperties(signature, { sql: sqlLiteral(templateText(call.sql)), params }),
      ["out", columnList(signature.out, context)],
      ["returnValue", signature.returnValue && columnDefinition(signature.returnValue, context)],
      ["sets", { items: sets.map((row) => columnList(row.fields, context)) }],
      ["plan", dataLiteral(call.plan)],
      ["pick", mode !== "call" && `${context.scope.runtime("modes/call-rows", "rowsOfCall")}(${form})`],
    ],
  };
}

/** The SQL of a statement under its mode, and what else that mode needs to know. */
function modeForm(
  signature: Signature,
  index: number,
  context: ModuleContext,
): { code: SqlCode; extras: Property[] } {
  const { mode, keying, query, options } = signature;
  const insert = mode === "bulk" ? bulkInsertOf(signature) : undefined;
  if (insert !== undefined) {
    const { maxRows, maxValues } = targetOf(options);
    const markers = insert.row.filter(({ kind }) => kind === "marker").length;
    const fitting = Math.max(1, Math.min(maxRows, Math.floor(maxValues / markers)));
    return { code: bulkSql(insert, signature, context), extras: [["maxRows", String(fitting)]] };
  }
  if (mode === "page" && targetOf(options).paging !== "scan") {
    const { rows, count } = pagedStatements(signature);
    const total: Field = {
      name: "total",
      key: "total",
      type: { kind: "integer", name: "integer" },
      nullable: false,
      unnamed: true,
    };
    const properties: Property[] = [
      ...statementProperties(signature, statementSql(count, signature, context)),
      ["columns", columnList([total], context)],
    ];
    return { code: statementSql(rows, signature, context), extras: [["count", { properties }]] };
  }
  const insertId = insertIdKind(signature, context, index);
  const extras: Property[] = [
    ["insertId", insertId && stringLiteral(insertId)],
    ["keyColumn", keying?.key.toString()],
    ["valueColumn", keying?.value?.toString()],
  ];
  return { code: statementSql(query.statements[index]?.parts ?? [], signature, context), extras };
}

function statementDefinition(
  signature: Signature,
  index: number,
  row: RowType | undefined,
  context: ModuleContext,
): Layout {
  const { code, extras } = modeForm(signature, index, context);
  return {
    callee: context.scope.runtime(`${context.options.engine}/define`, "define"),
    properties: [
      ...statementProperties(signature, code),
      ["columns", row && columnList(row.columns, context)],
      [
        "readRows",
        row !== undefined &&
          row.embeds.length > 0 &&
          `${context.scope.runtime("modes/embed", "embedding")}(${dataLiteral(row.embeds)})`,
      ],
      ...extras,
    ],
  };
}

/** The expression that tells the runtime all it needs to run the query. */
export function definitionOf(signature: Signature, context: ModuleContext): string {
  const { mode, statements, call } = signature;
  if (call !== undefined) return layOut(callDefinition(signature, call, context));
  if (mode !== "multi") return layOut(statementDefinition(signature, 0, signature.rows[0], context));
  const rows = [...signature.rows];
  const items = statements.map(({ sets }, index) =>
    statementDefinition(signature, index, sets.length > 0 ? rows.shift() : undefined, context),
  );
  return `${layOut({ items })} as const`;
}
