import type { Json } from "../../runtime/core/json.js";
import type { JsonShape } from "../sql-type.js";

export const anyShape: JsonShape = { kind: "any", nullable: true };

/** The element of an array that is always empty. */
const noShape: JsonShape = { kind: "union", members: [], nullable: false };

export const nullShape: JsonShape = { ...noShape, nullable: true };

/** A shape that nests CTEs can double at each level, so a larger one is given up. */
const maxParts = 2000;

function partsOf(shape: JsonShape): readonly JsonShape[] {
  if (shape.kind === "array") return [shape.element];
  if (shape.kind === "record") return [shape.value];
  if (shape.kind === "object") return shape.fields.map((field) => field.shape);
  return shape.kind === "union" ? shape.members : [];
}

export function bounded(shape: JsonShape): JsonShape {
  const parts = [shape];
  for (const part of parts) if (parts.push(...partsOf(part)) > maxParts) return anyShape;
  return shape;
}

/** One shape for two of a kind, where that loses nothing worth keeping. */
function join(first: JsonShape, second: JsonShape): JsonShape | undefined {
  const isEmpty = (shape: JsonShape): boolean => shape.kind === "object" && shape.fields.length === 0;
  if (first.kind === "record" && isEmpty(second)) return first;
  if (second.kind === "record" && isEmpty(first)) return second;
  if (first.kind === "string" && second.kind === "enum") return first;
  if (first.kind === "enum" && second.kind === "string") return second;
  if (first.kind === "enum" && second.kind === "enum")
    return { ...first, labels: [...new Set([...first.labels, ...second.labels])] };
  if (first.kind === "array" && second.kind === "array")
    return { ...first, element: mergeShapes([first.element, second.element]) };
  if (first.kind === "record" && second.kind === "record")
    return { ...first, value: mergeShapes([first.value, second.value]) };
  if (first.kind !== "object" || second.kind !== "object")
    return first.kind === second.kind ? first : undefined;
  const others = new Map(second.fields.map(({ name, shape }) => [name, shape]));
  if (others.size !== first.fields.length || !first.fields.every(({ name }) => others.has(name)))
    return undefined;
  const fields = first.fields.map(({ name, shape }) => ({
    name,
    shape: mergeShapes([shape, others.get(name) ?? anyShape]),
  }));
  return { ...first, fields };
}

export function mergeShapes(shapes: readonly JsonShape[]): JsonShape {
  const members: JsonShape[] = [];
  for (const shape of shapes.flatMap((part) => (part.kind === "union" ? part.members : part))) {
    if (shape.kind === "any") return anyShape;
    const joined = members.map((member) => join(member, shape));
    const at = joined.findIndex((member) => member !== undefined);
    members[at < 0 ? members.length : at] = { ...(joined[at] ?? shape), nullable: false };
  }
  const nullable = shapes.some((shape) => shape.nullable);
  const [only] = members;
  return only !== undefined && members.length === 1
    ? { ...only, nullable }
    : { kind: "union", members, nullable };
}

function shapeOfData(data: Json): JsonShape {
  if (data === null) return nullShape;
  if (typeof data !== "object")
    return { kind: typeof data as "string" | "number" | "boolean", nullable: false };
  if (Array.isArray(data))
    return { kind: "array", element: mergeShapes(data.map(shapeOfData)), nullable: false };
  const fields = Object.entries(data).map(([name, value]) => ({ name, shape: shapeOfData(value) }));
  return { kind: "object", fields, nullable: false };
}

/** Undefined for text that is not JSON. */
export function shapeOfText(text: string): JsonShape | undefined {
  try {
    return shapeOfData(JSON.parse(text) as Json);
  } catch {
    return undefined;
  }
}
