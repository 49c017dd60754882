import type { Facts } from "../facts/facts.js";
import type { SqlType } from "../sql-type.js";
import type { Value } from "../value.js";
import { anyShape, mergeShapes, shapeOfText } from "./json-shapes.js";
import { isNumber, isTemporal, isText } from "./kinds.js";

const widths: readonly SqlType["kind"][] = ["boolean", "integer", "bigint", "decimal", "float"];

export function widerNumber(first: SqlType, second: SqlType): SqlType {
  return widths.indexOf(first.kind) < widths.indexOf(second.kind) ? second : first;
}

const partlyJson = new WeakSet<SqlType>();

/** Text that is JSON in some rows, and in those is nested in other JSON as a document. */
export function isPartlyJson(type: SqlType | undefined): boolean {
  return type !== undefined && partlyJson.has(type);
}

function mergeTypes(first: SqlType, second: SqlType, facts: Facts): SqlType | undefined {
  const merged = holdingBoth(first, second, facts);
  const hasJson = [first, second].some((type) => type.kind === "json" || isPartlyJson(type));
  if (merged === undefined || merged.kind === "json" || !hasJson) return merged;
  const mixed = { ...merged };
  partlyJson.add(mixed);
  return mixed;
}

function holdingBoth(first: SqlType, second: SqlType, facts: Facts): SqlType | undefined {
  if (first === second) return first;
  if (first.kind === "json" && second.kind === "json") {
    const { shape, ...plain } = first;
    return shape && second.shape ? { ...plain, shape: mergeShapes([shape, second.shape]) } : plain;
  }
  if (first.kind === "array" && second.kind === "array") {
    const element = mergeTypes(first.element, second.element, facts) ?? { kind: "unknown", name: "unknown" };
    return { ...first, element, nullableElements: first.nullableElements || second.nullableElements };
  }
  if (widths.includes(first.kind) && widths.includes(second.kind)) return widerNumber(first, second);
  if ("labels" in first || first.kind === "composite" || first.kind === "other") {
    if (JSON.stringify(first) === JSON.stringify(second)) return first;
  } else if (first.kind === second.kind) return second.large === true ? second : first;
  const both = [first, second];
  if (!facts.dynamicTypes && both.every(isTemporal))
    return both.find(({ kind }) => kind === "instant") ?? facts.types.timestamp;
  const isWritten = (type: SqlType): boolean => isText(type) || isTemporal(type) || type.kind === "json";
  return both.every(isWritten) ? facts.types.text : undefined;
}

/** The type of a constant that stands among values of the type `others`. */
function adapt({ constant, type }: Value, others: SqlType, facts: Facts): SqlType | undefined {
  if (constant?.type !== "string") {
    return others.kind === "boolean" && /^(?:0|1|true|false)$/.test(constant?.text ?? "") ? others : type;
  }
  const { text } = constant;
  if (others.kind === "json") {
    // Where types are loose, only what is plainly JSON is meant as JSON.
    const shape = facts.richValues || /^\s*[[{]/.test(text) ? shapeOfText(text) : undefined;
    return shape === undefined && !facts.richValues ? type : { ...others, shape: shape ?? anyShape };
  }
  if (others.kind === "array") return { ...others, nullableElements: /null/i.test(text) };
  if (others.kind === "enum" && others.labels.includes(text)) return others;
  return facts.richValues ? others : type;
}

/** Whether the value has no say in the type of a CASE or a UNION. */
export function takesAnyType(value: Value): boolean {
  return value.constant?.type === "null" || (value.type === undefined && value.follows.length > 0);
}

/** The type that holds all the values, where there is one. */
export function commonType(values: readonly Value[], facts: Facts): SqlType | undefined {
  const merge = (types: readonly (SqlType | undefined)[]): SqlType | undefined =>
    types.reduce((merged, type) => merged && type && mergeTypes(merged, type, facts), types[0]);
  const typed = values.filter((value) => !takesAnyType(value));
  const computed = typed.filter((value) => value.constant === undefined);
  const others = merge(computed.map((value) => value.type));
  if (others === undefined) return computed.length > 0 ? undefined : merge(typed.map((value) => value.type));
  const constants = typed.filter((value) => value.constant !== undefined);
  return merge([others, ...constants.map((value) => adapt(value, others, facts))]);
}

/** What arithmetic makes of an operand where types are loose: anything but a number may become a float. */
export function asNumber(type: SqlType | undefined, facts: Facts): SqlType | undefined {
  if (isNumber(type)) return type && facts.types[type.kind as "integer" | "bigint" | "decimal" | "float"];
  if (type?.kind === "boolean") return facts.types.integer;
  return facts.dynamicTypes ? facts.types.float : undefined;
}
