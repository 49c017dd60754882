import type { Context } from "../context.js";
import type { JsonForm } from "../facts/facts.js";
import { never, not, type Formula } from "../logic/formula.js";
import { assuming, mayBeNull, type Scope } from "../scope.js";
import type { JsonShape, SqlType } from "../sql-type.js";
import { isPartlyJson } from "../types/common-type.js";
import { anyShape, bounded, mergeShapes, nullShape } from "../types/json-shapes.js";
import { newValue, type Value } from "../value.js";

const plain = (kind: "string" | "number" | "boolean"): JsonShape => ({ kind, nullable: false });

function orNull(shape: JsonShape, nullable: boolean): JsonShape {
  return nullable && !shape.nullable ? { ...shape, nullable } : shape;
}

function isBuiltIn({ name, aliases = [] }: SqlType): boolean {
  return name === "interval" || aliases.some((alias) => alias.startsWith("pg_catalog."));
}

function shapeOfType(context: Context, type: SqlType | undefined): JsonShape {
  const { facts } = context;
  const part = (inner: SqlType, nullable: boolean): JsonShape =>
    orNull(shapeOfType(context, inner), nullable);
  // PostgreSQL writes an OID and a bit as text, and MySQL writes a BIT as binary data.
  if (
    !facts.dynamicTypes &&
    [type?.name, ...(type?.aliases ?? [])].some((name) => name === "oid" || name === "bit")
  ) {
    return facts.richValues ? plain("string") : anyShape;
  }
  switch (type?.kind) {
    case undefined:
    case "unknown":
      return anyShape;
    case "integer":
    case "bigint":
    case "decimal":
    case "float":
      return plain("number");
    case "boolean":
      return plain(facts.truth === "boolean" ? "boolean" : "number");
    case "enum":
      return { kind: "enum", labels: type.labels, nullable: false };
    case "json":
      return type.shape ?? anyShape;
    case "array":
      return { kind: "array", element: part(type.element, type.nullableElements), nullable: false };
    case "composite": {
      const fields = type.fields.map(({ name, type: inner, nullable }) => ({
        name,
        shape: part(inner, nullable),
      }));
      return { kind: "object", fields, nullable: false };
    }
    case "binary":
      return facts.richValues ? plain("string") : anyShape;
    case "other":
      // An extension's type may have a cast to JSON, and a record or a vector is written by its parts.
      return isBuiltIn(type) && !/record|vector/.test(type.name) ? plain("string") : anyShape;
    default:
      return plain("string");
  }
}

/** How a value that is not NULL is written into JSON. */
function writtenShape(value: Value, scope: Scope): JsonShape {
  const { facts } = scope.context;
  if (value.fields !== undefined) {
    const inner = assuming(scope, not(value.isNull));
    // The server makes up names that the rules do not follow, such as `int4` and `btrim`.
    if (value.fields.some(({ name, unnamed }) => unnamed === true && (name === "" || name === "trim")))
      return anyShape;
    return objectOf(value.fields.map((field) => [field.name, memberShape(field.value, inner)]));
  }
  // SQLite writes a stored document as a string, but not one that the same statement has just built.
  if (value.type?.kind === "json" && value.origin !== undefined) return anyShape;
  if (isPartlyJson(value.type)) return anyShape;
  const shape = shapeOfType(scope.context, value.type);
  if (facts.jsonNesting === "always") return shape;
  if (value.type?.kind === "json")
    return value.isFreshJson === true ? shape : mergeShapes([shape, plain("string")]);
  // MySQL writes a comparison as true or false, unless it has passed through a temporary table.
  return value.range === "bit" && !facts.dynamicTypes ? mergeShapes([shape, plain("boolean")]) : shape;
}

function memberShape(value: Value, scope: Scope): JsonShape {
  if (value.constant?.type === "null") return nullShape;
  return orNull(writtenShape(value, scope), mayBeNull(value, scope));
}

function objectOf(entries: readonly (readonly [string, JsonShape])[]): JsonShape {
  const shapes = new Map<string, JsonShape>();
  for (const [name, shape] of entries) {
    const earlier = shapes.get(name);
    shapes.set(name, earlier === undefined ? shape : mergeShapes([earlier, shape]));
  }
  return { kind: "object", fields: [...shapes].map(([name, shape]) => ({ name, shape })), nullable: false };
}

function builtShape(form: JsonForm, values: readonly Value[], scope: Scope): JsonShape {
  const [first] = values;
  if (form === "value") return first === undefined ? anyShape : writtenShape(first, scope);
  const shapesOf = (members: readonly Value[]): JsonShape[] =>
    members.map((value) => memberShape(value, scope));
  if (form === "array" || form === "arrayAggregate") {
    return { kind: "array", element: mergeShapes(shapesOf(values)), nullable: false };
  }
  const keys = values.filter((_, at) => at % 2 === 0).map(({ constant }) => constant);
  const members = shapesOf(values.filter((_, at) => at % 2 === 1));
  if (form === "objectAggregate" || keys.some((key) => key?.type !== "string")) {
    return { kind: "record", value: mergeShapes(members), nullable: false };
  }
  return objectOf(members.map((shape, at) => [keys[at]?.text ?? "", shape]));
}

export function buildJson(
  form: JsonForm,
  values: readonly Value[],
  scope: Scope,
  isNull: Formula = never,
): Value {
  const { facts, uses } = scope.context;
  const hasKeys = form === "object" || form === "objectAggregate";
  values.forEach((value, at) => {
    const name = hasKeys && at % 2 === 1 ? values[at - 1]?.constant?.text : undefined;
    uses.expect(value, { type: facts.types.text, name }, "guess");
  });
  const type = {
    ...facts.types.json,
    kind: "json" as const,
    shape: bounded(builtShape(form, values, scope)),
  };
  return newValue({ type, isNull, isFreshJson: true });
}
