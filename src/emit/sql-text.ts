import { gapBefore } from "../engines/describe/probe.js";
import { allParts } from "../engines/describe/variants.js";
import type { DescribedValue } from "../engines/description.js";
import type { ListPart, Part } from "../syntax/query.js";
import { parameterDefinitions } from "./arguments.js";
import type { BulkInsert } from "./bulk-row.js";
import { dataLiteral, stringLiteral, templateText } from "./literals.js";
import { keyOf } from "./names.js";
import type { Argument, Signature } from "./signature.js";
import { targetOf } from "./targets.js";
import type { Context } from "./value-types.js";

export interface ModuleContext extends Context {
  /** The module's template tag, declared on first use. */
  readonly tag: () => string;
}

/** A statement as code: its text, and the definitions of the values that it binds. */
export interface SqlCode {
  readonly sql: string;
  readonly params: readonly string[];
}

/** Starts a long text on a line of its own, so that its lines align. */
export function sqlLiteral(escaped: string): string {
  return `\`${escaped.includes("\n") ? "\\\n" : ""}${escaped}\``;
}

type WriteMarker = (parameter: number, member: number) => string;

function cast(marker: string, type: string | undefined): string {
  return type === undefined ? marker : `CAST(${marker} AS ${templateText(type)})`;
}

function arrayList(part: ListPart, argument: Argument, marker: WriteMarker): string {
  const array = (value: DescribedValue, member: number): string =>
    cast(marker(part.parameter, member), value.cast && `${value.cast}[]`);
  if (argument.members === undefined) return `${part.negated ? "<> ALL" : "= ANY"} (${array(argument, 0)})`;
  return `${part.negated ? "NOT IN" : "IN"} (SELECT * FROM unnest(${argument.members.map(array).join(", ")}))`;
}

function paddedList(part: ListPart, argument: Argument, context: ModuleContext): string {
  const { noRows, typedNull, maxListItems } = targetOf(context.options);
  const nulls = (argument.members ?? [argument]).map((value) =>
    typedNull ? `CAST(NULL AS ${value.cast ?? value.type.name})` : "NULL",
  );
  const form = dataLiteral({
    empty: `SELECT ${nulls.join(", ")} ${noRows}`,
    width: argument.members?.length,
    maxItems: maxListItems,
  });
  return `${part.negated ? "NOT IN" : "IN"} (\${${context.scope.runtime("dynamic/list", "list")}(${stringLiteral(argument.key)}, ${form})})`;
}

function spreadValues(argument: Argument, { scope, options }: Context): string {
  const form = dataLiteral({
    many: argument.list,
    keys: argument.members?.map(({ name }) => keyOf(name, options.parameterCase)),
    casts: (argument.members ?? [argument]).map((value) => value.cast ?? null),
  });
  return `\${${scope.runtime("dynamic/spread", "spread")}(${stringLiteral(argument.key)}, ${form})}`;
}

/** The inside of a template literal. */
function writeParts(
  parts: readonly Part[],
  signature: Signature,
  context: ModuleContext,
  marker: WriteMarker,
): string {
  const fragment = (name: string, ...code: string[]): string =>
    `\${${context.scope.runtime("dynamic/template", name)}(${code.join(", ")})}`;
  let text = "";
  parts.forEach((part, index) => {
    if (part.kind === "text") {
      text += templateText(part.text);
      return;
    }
    if (part.kind === "choice") {
      const options = signature.query.choices[part.choice]?.options.map((option) => [
        option.label,
        option.sql.text,
      ]);
      text += fragment(
        "choice",
        stringLiteral(signature.choiceKeys[part.choice] ?? ""),
        dataLiteral(options),
      );
      return;
    }
    const argument = signature.parameters[part.parameter] as Argument;
    if (part.kind === "conditional") {
      const inner = `${context.tag()}\`${writeParts(part.parts, signature, context, marker)}\``;
      text += fragment(argument.bound ? "when" : "whenTrue", stringLiteral(argument.key), inner);
      return;
    }
    text += gapBefore(text, parts[index - 1]);
    if (part.kind === "list") {
      if (part.spread) text += spreadValues(argument, context);
      else
        text += targetOf(context.options).arrays
          ? arrayList(part, argument, marker)
          : paddedList(part, argument, context);
      return;
    }
    const next = parts[index + 1];
    const written = cast(marker(part.parameter, 0), argument.cast);
    text +=
      argument.cast !== undefined && next?.kind === "text" && /^\s*[[.]/.test(next.text)
        ? `(${written})`
        : written;
  });
  return text;
}

function fixedSql(parts: readonly Part[], signature: Signature, context: ModuleContext): SqlCode {
  const { numbered } = targetOf(context.options);
  const definitionsOf = (parameter: number): string[] =>
    parameterDefinitions(signature.parameters[parameter] as Argument, context);
  const params: string[] = [];
  const firstMarker = new Map<number, number>();
  const used = new Set(
    parts.flatMap((part) => (part.kind === "marker" || part.kind === "list" ? [part.parameter] : [])),
  );
  for (const parameter of numbered ? [...used].sort((a, b) => a - b) : []) {
    firstMarker.set(parameter, params.length + 1);
    params.push(...definitionsOf(parameter));
  }
  const text = writeParts(parts, signature, context, (parameter, member) => {
    if (numbered) return `$${String((firstMarker.get(parameter) ?? 0) + member)}`;
    params.push(...definitionsOf(parameter));
    return "?";
  });
  return { sql: sqlLiteral(text), params };
}

function templateParts(parts: readonly Part[], signature: Signature, context: ModuleContext): string {
  return writeParts(parts, signature, context, (parameter, member) => {
    const key = stringLiteral(signature.parameters[parameter]?.key ?? "");
    return `\${${context.scope.runtime("dynamic/template", "param")}(${member === 0 ? key : `${key}, ${String(member)}`})}`;
  });
}

function templateParams(parts: readonly Part[], signature: Signature, context: ModuleContext): string[] {
  const all = allParts(parts);
  return signature.parameters.flatMap((argument, index) => {
    const uses = all.filter((part) => "parameter" in part && part.parameter === index);
    if (!uses.some((use) => use.kind !== "conditional")) return [];
    // A parameter that stands only inside another's block is needed whenever that block is.
    const mayBeAbsent =
      signature.query.parameters[index]?.mark === "optional" ||
      uses.some((use) => use.kind === "conditional");
    return parameterDefinitions(argument, context, mayBeAbsent);
  });
}

/** A string where the text is fixed, else a tagged template that the runtime puts together for each call. */
export function statementSql(parts: readonly Part[], signature: Signature, context: ModuleContext): SqlCode {
  const { arrays } = targetOf(context.options);
  const varies = parts.some(
    (part) =>
      part.kind === "conditional" ||
      part.kind === "choice" ||
      (part.kind === "list" && (!arrays || part.spread)),
  );
  if (!varies) return fixedSql(parts, signature, context);
  return {
    sql: context.tag() + sqlLiteral(templateParts(parts, signature, context)),
    params: templateParams(parts, signature, context),
  };
}

export function bulkSql(
  { head, row, tail }: BulkInsert,
  signature: Signature,
  context: ModuleContext,
): SqlCode {
  const write = (parts: readonly Part[]): string => templateParts(parts, signature, context);
  const rows = `\${${context.scope.runtime("modes/bulk", "eachRow")}(${context.tag()}\`${write(row)}\`)}`;
  return {
    sql: context.tag() + sqlLiteral(write(head) + rows + write(tail)),
    params: templateParams(row, signature, context),
  };
}
