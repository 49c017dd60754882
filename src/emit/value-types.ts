import type { ColumnOrigin, JsonShape, ScalarKind, SqlType } from "../analysis/sql-type.js";
import { dataLiteral, objectLiteral, propertyKey, stringLiteral } from "./literals.js";
import { keyOf } from "./names.js";
import type { EmitOptions, Override } from "./options.js";
import type { Scope } from "./scope.js";

/** What writing any part of a module needs. */
export interface Context {
  readonly scope: Scope;
  readonly options: EmitOptions;
}

export interface Value {
  readonly type: SqlType;
  readonly origin?: ColumnOrigin | undefined;
}

/** Parameters accept a little more than columns give. */
export type Side = "parameter" | "result";

interface Scalar {
  readonly codec: string;
  readonly result: string;
  readonly parameter?: string;
}

const bigints: Readonly<Record<EmitOptions["bigint"], Scalar>> = {
  bigint: { codec: "bigint", result: "bigint", parameter: "bigint | number" },
  number: { codec: "bigintAsNumber", result: "number" },
  string: { codec: "bigintAsString", result: "string", parameter: "string | number" },
};

function scalar(kind: ScalarKind, options: EmitOptions): Scalar {
  switch (kind) {
    case "integer":
    case "float":
      return { codec: kind, result: "number" };
    case "bigint":
      return bigints[options.bigint];
    case "decimal":
      return { codec: kind, result: "string", parameter: "string | number" };
    case "boolean":
    case "unknown":
      return { codec: kind, result: kind };
    case "date":
    case "timestamp":
      return options.dates === "date"
        ? { codec: kind, result: "Date", parameter: "Date | string" }
        : { codec: kind, result: "string" };
    case "instant":
      return options.timestamptz === "date"
        ? { codec: kind, result: "Date", parameter: options.dates === "date" ? "Date | string" : "Date" }
        : { codec: "instantAsString", result: "string" };
    case "char":
      return { codec: options.trimChar ? "trimmedText" : "text", result: "string" };
    case "binary":
      return { codec: kind, result: "Uint8Array" };
    default:
      return { codec: kind, result: "string" };
  }
}

const overridesByName = new WeakMap<EmitOptions["overrides"], ReadonlyMap<string, Override>>();

export function overrideFor({ type, origin }: Value, { overrides }: EmitOptions): Override | undefined {
  const byName =
    overridesByName.get(overrides) ??
    new Map(Object.entries(overrides).map(([name, override]) => [name.toLowerCase(), override]));
  overridesByName.set(overrides, byName);
  if (byName.size === 0) return undefined;
  const column =
    origin === undefined
      ? []
      : [`${origin.schema ?? ""}.${origin.table}.${origin.column}`, `${origin.table}.${origin.column}`];
  return [...column, type.name, ...(type.aliases ?? [])]
    .map((name) => byName.get(name.toLowerCase()))
    .find((override) => override !== undefined);
}

/** Whether values of this type can be told apart as the keys of a Map. */
export function isPrimitive(value: Value, options: EmitOptions): boolean {
  const { kind } = value.type;
  if (kind === "instant" || kind === "date" || kind === "timestamp")
    return scalar(kind, options).result === "string" || overrideFor(value, options)?.decode !== undefined;
  return !["binary", "json", "array", "composite", "set"].includes(kind);
}

function grouped(type: string): string {
  return /^[\w$.]+(?:\[\])*$|^\{[^{}]*\}$/.test(type) ? type : `(${type})`;
}

export function orNull(type: string, nullable: boolean): string {
  if (!nullable || type === "unknown" || /^[^=]*\| null$/.test(type)) return type;
  if (type === "never") return "null";
  return `${type.includes("=>") ? grouped(type) : type} | null`;
}

export function arrayType(element: string, side: Side): string {
  return `${side === "parameter" ? "readonly " : ""}${grouped(element)}[]`;
}

export function labelUnion(labels: readonly string[]): string {
  return labels.length === 0 ? "never" : labels.map(stringLiteral).join(" | ");
}

function objectType(fields: readonly (readonly [key: string, type: string])[]): string {
  return fields.length === 0
    ? "Record<string, never>"
    : `{ ${fields.map(([key, type]) => `${propertyKey(key)}: ${type}`).join("; ")} }`;
}

function jsonType(shape: JsonShape, scope: Scope): string {
  const inner = (part: JsonShape): string =>
    orNull(jsonType(part, scope), part.nullable && part.kind !== "any");
  switch (shape.kind) {
    case "any":
      return scope.runtime("core/json", "Json", true);
    case "enum":
      return labelUnion(shape.labels);
    case "array":
      return arrayType(inner(shape.element), "result");
    case "record":
      return `Record<string, ${inner(shape.value)}>`;
    case "object":
      return objectType(shape.fields.map((field) => [field.name, inner(field.shape)]));
    case "union":
      return [...new Set(shape.members.map(inner))].join(" | ") || "never";
    default:
      return shape.kind;
  }
}

/** The TypeScript type of a value that is not NULL. */
export function tsType(value: Value, side: Side, context: Context): string {
  const { scope, options } = context;
  const override = overrideFor(value, options);
  if (override !== undefined) {
    const module = override.import;
    // A built-in type needs no import, even where its functions do.
    const leadingName =
      /^(?!(?:string|number|boolean|bigint|unknown|readonly|Date|Record|Array|Map|Set|Uint8Array)\b)[A-Za-z_$][\w$]*/;
    return module === undefined
      ? override.type
      : override.type.replace(leadingName, (name) => scope.user(module, name, true));
  }
  const { type } = value;
  switch (type.kind) {
    case "enum":
      return labelUnion(type.labels);
    case "set":
      return arrayType(labelUnion(type.labels), side);
    case "array":
      return arrayType(orNull(tsType({ type: type.element }, side, context), type.nullableElements), side);
    case "composite":
      return objectType(
        type.fields.map((field) => [
          keyOf(field.name, options.case),
          orNull(tsType(field, side, context), field.nullable),
        ]),
      );
    case "json": {
      const shape: JsonShape = (side === "result" ? type.shape : undefined) ?? {
        kind: "any",
        nullable: true,
      };
      // JSON's own null can stand in a column that is never NULL.
      return orNull(jsonType(shape, scope), shape.kind !== "any" && shape.nullable);
    }
    default: {
      const mapped = scalar(type.kind, options);
      return mapped[side] ?? mapped.result;
    }
  }
}

export function codecModule({ scope, options }: Context): string {
  return scope.runtime(`${options.engine}/types`, "*");
}

function baseCodec(type: SqlType, context: Context): string {
  const types = codecModule(context);
  switch (type.kind) {
    case "enum":
    case "set":
      return `${types}.${type.kind}Of(${dataLiteral(type.labels)})`;
    case "array": {
      const settings = dataLiteral({ nullable: type.nullableElements, delimiter: type.delimiter });
      return `${types}.arrayOf(${codecOf({ type: type.element }, context)}, ${settings})`;
    }
    case "composite": {
      const fields = type.fields.map((field) =>
        objectLiteral([
          ["key", stringLiteral(keyOf(field.name, context.options.case))],
          ["type", codecOf(field, context)],
          ["nullable", field.nullable && "true"],
        ]),
      );
      return `${types}.compositeOf([${fields.join(", ")}])`;
    }
    case "json":
      return `${types}.json`;
    default:
      return scalarCodec(type.kind, context);
  }
}

function scalarCodec(kind: ScalarKind, context: Context): string {
  const types = codecModule(context);
  const { codec, result } = scalar(kind, context.options);
  if (result !== "Date" || context.options.dates === "string") return `${types}.${codec}`;
  const use = (name: string): string => context.scope.runtime("values/local-date", name);
  return kind === "instant"
    ? `${use("dateOrText")}(${types}.instant, ${types}.instantAsString)`
    : `${use("localDate")}(${types}.${codec}, ${String(kind === "timestamp")})`;
}

/** The expression for the runtime's converter of this value. */
export function codecOf(value: Value, context: Context): string {
  const base = baseCodec(value.type, context);
  const { import: module, decode, encode } = overrideFor(value, context.options) ?? {};
  if (decode === undefined && encode === undefined) return base;
  const { scope } = context;
  const use = (name: string | undefined): string | undefined =>
    name === undefined || module === undefined ? name : scope.user(module, name, false);
  return `${scope.runtime("core/codec", "converted")}(${base}, ${objectLiteral([
    ["decode", use(decode)],
    ["encode", use(encode)],
  ])})`;
}
