import type { Context } from "../context.js";
import type { TypeKey } from "../facts/signature.js";
import { or } from "../logic/formula.js";
import type { SqlType } from "../sql-type.js";
import type { Expression } from "../tree.js";
import { anyShape, shapeOfText } from "../types/json-shapes.js";
import { isNumber, isTemporal, isText, isWhole } from "../types/kinds.js";
import { newValue, type Value } from "../value.js";
import { isMoment } from "./moments.js";

type Spellings = readonly (readonly [RegExp, TypeKey])[];

/** SQLite's rules, in its order. What is left over is NUMERIC, even DATE. */
const affinities: Spellings = [
  [/bigint|int8|big int/, "bigint"],
  [/int/, "integer"],
  [/char|clob|text/, "text"],
  [/blob/, "binary"],
  [/^/, "float"],
];

/** Names that only a cast takes, or that mean something else there: MySQL does not pad CAST(x AS CHAR). */
const castNames: Spellings = [
  [/^(?:signed|unsigned)\b/, "bigint"],
  [/^(?:n?char|n?varchar2?|character)\b(?!.*(?:\[|binary|bit data))/, "text"],
  [/^binary\b/, "binary"],
];

function targetOf({ facts, schema }: Context, name: string): SqlType | undefined {
  const key = (facts.dynamicTypes ? affinities : castNames).find(([pattern]) => pattern.test(name))?.[1];
  const known = key && facts.types[key];
  return facts.zeroDates ? (known ?? schema.types.get(name)) : (schema.types.get(name) ?? known);
}

function mayFail({ facts }: Context, operand: Value, target: SqlType | undefined): boolean {
  const { type } = operand;
  if (facts.dynamicTypes) return false;
  // From version 18, PostgreSQL casts JSON's null to NULL.
  if (type?.kind === "json") return !(isText(target) || target?.kind === "json");
  if (!facts.zeroDates) return false;
  if (isTemporal(target)) return !isMoment(operand);
  if (target?.kind === "json") return operand.constant === undefined;
  return isText(target) ? type?.kind === "binary" : !isNumber(target) && target?.kind !== "binary";
}

/** Keeps what is known of the parts of a JSON value or an array. */
function convert(
  context: Context,
  { type, constant }: Value,
  target: SqlType | undefined,
): SqlType | undefined {
  const text = constant?.type === "string" ? constant.text : undefined;
  if (target?.kind === "json") {
    const shape = text === undefined ? type?.kind === "json" && type.shape : shapeOfText(text);
    return { ...target, shape: shape || anyShape };
  }
  if (target?.kind !== "array") return target;
  if (text !== undefined) return { ...target, nullableElements: /null/i.test(text) };
  const isKept =
    type?.kind === "array" && !mayFail(context, newValue({ type: type.element }), target.element);
  return isKept ? { ...target, nullableElements: type.nullableElements } : target;
}

export function cast(
  context: Context,
  operand: Value,
  { type: name, orNull, ofText }: Expression & { kind: "cast" },
): Value {
  const { id, holds, unsure } = context.identity(`cast ${name} ${String(orNull)}`, [operand]);
  const target = targetOf(context, name);
  context.uses.expect(operand, { type: ofText ? context.facts.types.text : target }, "column");
  const type = convert(context, operand, target);
  const keepsZero = isWhole(operand.type) && (type?.kind === "float" || type?.kind === "decimal");
  return newValue({
    id,
    type,
    holds: keepsZero ? operand.holds : holds,
    isNull: orNull || mayFail(context, operand, target) ? or(operand.isNull, unsure) : operand.isNull,
    name: operand.name,
    carries: operand.carries,
    mentions: operand.mentions,
    isMoment:
      type?.name === "interval"
        ? /\d/.test(operand.constant?.text ?? "")
        : isMoment(operand) && isTemporal(type),
    isFreshJson: type?.kind === "json",
  });
}
