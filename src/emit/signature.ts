import { hasErrors, type Diagnostic } from "../diagnostics/diagnostic.js";
import type { Span } from "../diagnostics/source.js";
import { bareName } from "../engines/describe/apply-directives.js";
import { reporter, type Report } from "../engines/describe/report.js";
import { allParts } from "../engines/describe/variants.js";
import type { DescribedParameter, DescribedStatement, Description } from "../engines/description.js";
import type { CallShape, ResultSet } from "../engines/statement.js";
import type { Mode, Part, Query } from "../syntax/query.js";
import { checkMode } from "./check-mode.js";
import { keyingOf, lobColumns, type Keying } from "./marked-columns.js";
import { bindingOf, keyOf, typeNameOf } from "./names.js";
import type { EmitOptions } from "./options.js";
import { pageArguments } from "./paging.js";
import { rowFields, type Field, type RowFields } from "./row-fields.js";
import { streamKind } from "./streamed-arguments.js";

export interface Argument extends DescribedParameter {
  readonly key: string;
  readonly optional: boolean;
  readonly list: boolean;
  /** It has a marker; otherwise it only switches an `@if` block. */
  readonly bound: boolean;
  /** Its values are written out in brackets, wherever it stands. */
  readonly spread: boolean;
  /** It also takes a stream. */
  readonly stream?: "text" | "binary";
}

export interface RowType extends RowFields {
  readonly name: string;
}

/** A described query with the names and keys that generated code gives it. */
export interface Signature {
  readonly query: Query;
  readonly options: EmitOptions;
  readonly mode: Mode;
  readonly functionName: string;
  /** What the names of its types start with. */
  readonly typeName: string;
  /** One for each of the query's parameters, OUT ones included, then those that the mode adds. */
  readonly parameters: readonly Argument[];
  readonly choiceKeys: readonly string[];
  readonly statements: readonly DescribedStatement[];
  /** The sets of all statements, in order. */
  readonly rows: readonly RowType[];
  /** Where it runs as a call: under `:call`, or under a mode that takes the call's only rows. */
  readonly call: CallShape | undefined;
  readonly out: readonly Field[];
  readonly returnValue: Field | undefined;
  readonly keying: Keying | undefined;
}

interface Usage {
  readonly guards: Set<number>;
  readonly bound: Set<number>;
  readonly unconditional: Set<number>;
}

function collectUsage(parts: readonly Part[], guarded: boolean, usage: Usage): Usage {
  for (const part of parts) {
    if (part.kind === "text" || part.kind === "choice") continue;
    if (part.kind === "conditional") {
      usage.guards.add(part.parameter);
      collectUsage(part.parts, true, usage);
      continue;
    }
    usage.bound.add(part.parameter);
    if (!guarded) usage.unconditional.add(part.parameter);
  }
  return usage;
}

function argumentsOf(query: Query, description: Description, options: EmitOptions): Argument[] {
  const parts = query.statements.flatMap((statement) => statement.parts);
  const { guards, bound, unconditional } = collectUsage(parts, false, {
    guards: new Set(),
    bound: new Set(),
    unconditional: new Set(),
  });
  const spreads = new Set(
    allParts(parts).flatMap((part) => (part.kind === "list" && part.spread ? part.parameter : [])),
  );
  return description.parameters.map((described, index) => {
    const parameter = query.parameters[index];
    const single =
      parameter?.list !== true &&
      parameter?.tuple === undefined &&
      !/^(?:batch|bulk|stream)/.test(query.mode ?? "");
    const stream = single ? streamKind(described, description, options) : undefined;
    const optional = parameter?.mark === "optional" || guards.has(index) || !unconditional.has(index);
    return {
      ...described,
      key: keyOf(described.name, options.parameterCase),
      spread: spreads.has(index),
      optional,
      list: parameter?.list === true,
      bound: bound.has(index),
      ...(stream && { stream }),
    };
  });
}

/** A set is named after its query, unless it is the query's only one and `@result` gives it a name to share. */
function rowTypeName(query: Query, typeName: string, set: ResultSet, position: number | undefined): string {
  if (position !== undefined)
    return `${typeName}${set.name === undefined ? `Set${String(position)}` : typeNameOf(set.name)}Row`;
  return query.results[0] === undefined
    ? `${typeName}Row`
    : typeNameOf(query.results[0].name).replace(/(?:Row)?$/, "Row");
}

function reportRepeats(
  named: readonly { name: string; key: string; span?: Span | undefined }[],
  what: string,
  hint: string,
  report: Report,
): void {
  const seen = new Map<string, string>();
  for (const { name, key, span } of named) {
    const earlier = seen.get(key);
    seen.set(key, name);
    if (earlier === undefined) continue;
    const message =
      earlier === name
        ? `two ${what} are named \`${name}\``
        : `the ${what} \`${earlier}\` and \`${name}\` would both have the key \`${key}\``;
    report({ code: "duplicate-key", message, hint }, span);
  }
}

function checkKeys({ query, parameters, choiceKeys, rows, out, call }: Signature, report: Report): void {
  const passed = parameters.map((parameter, index) => ({
    ...parameter,
    span: query.parameters[index]?.span,
  }));
  const choices = query.choices.map((choice, index) => ({
    ...choice,
    key: choiceKeys[index] ?? choice.name,
  }));
  reportRepeats(
    [...passed, ...choices],
    "parameters",
    "spell them alike to share one value, or rename one",
    report,
  );
  reportRepeats(out, "OUT values", "give each its own marker", report);
  for (const fields of rows.flatMap((row) => [row.fields, ...row.fields.map(({ inner = [] }) => inner)])) {
    const elsewhere = call ? ' in the routine, or set `"duplicateColumns": "suffix"` in the config' : "";
    reportRepeats(fields, "columns", `give one of them an alias, with \`AS\`${elsewhere}`, report);
    for (const field of fields.filter(({ type }) => type.kind === "unknown")) {
      const hint = `declare it, as in \`-- @column ${bareName(field) || field.key} INTEGER\`, or cast it`;
      report({
        code: "untyped-column",
        message: `nothing says what type \`${field.key}\` has, so it is \`unknown\``,
        hint,
      });
    }
  }
}

function defaultMode(statements: readonly DescribedStatement[]): Mode {
  if (statements[0]?.kind === "call") return "call";
  return statements.some((statement) => statement.sets.length > 0) ? "many" : "exec";
}

export function signQuery(
  query: Query,
  description: Description,
  options: EmitOptions,
): { readonly signature: Signature | undefined; readonly diagnostics: Diagnostic[] } {
  const { statements } = description;
  const mode = query.mode ?? defaultMode(statements);
  const typeName = typeNameOf(query.name);
  const parameters = [...argumentsOf(query, description, options), ...(mode === "page" ? pageArguments : [])];
  const sets = ["exec", "execrows", "execlastid", "batchexec"].includes(mode)
    ? []
    : statements.flatMap((statement) => statement.sets);
  const diagnostics: Diagnostic[] = [];
  const report = reporter(query, diagnostics);
  const lobs = lobColumns(query, sets, report);
  const numbered = mode === "call" || mode === "multi";
  const call = ["call", "many", "one", "value", "column"].includes(mode) ? statements[0]?.call : undefined;
  const out = (call?.outs ?? []).map(({ parameter, name, type, nullable }): Field => {
    const own =
      query.parameters[parameter ?? -1]?.name ?? (name || parameters[parameter ?? -1]?.name) ?? name;
    return { name: own, key: keyOf(own, options.case), type, nullable };
  });
  const signature: Signature = {
    query,
    options,
    mode,
    functionName: bindingOf(query.name),
    typeName,
    parameters,
    choiceKeys: query.choices.map((choice) => keyOf(choice.name, options.parameterCase)),
    statements,
    call,
    rows: (mode !== "call" && sets.length === 0 && out.length > 0 ? [{ columns: out }] : sets).map(
      (set, index) => ({
        name: rowTypeName(query, typeName, set, numbered ? index + 1 : undefined),
        ...rowFields(set, options, lobs),
      }),
    ),
    out,
    keying: mode === "keyed" || mode === "grouped" ? keyingOf(query, sets, report) : undefined,
    returnValue: call?.returnValue && { name: "returnValue", key: "returnValue", ...call.returnValue },
  };

  checkKeys(signature, report);
  checkMode(signature, report);
  return { signature: hasErrors(diagnostics) ? undefined : signature, diagnostics };
}
