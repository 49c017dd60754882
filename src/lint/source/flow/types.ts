import { ts } from "ts-morph";
import type { Frame, Run } from "./frame.js";
import { once, type Unknown, untyped, type Value } from "./value.js";

/** What a value can do to the SQL text that it is pasted into. */
export type Risk = "none" | "number" | "text";

const { TypeFlags } = ts;
const closed =
  TypeFlags.Literal | TypeFlags.EnumLike | TypeFlags.BooleanLike | TypeFlags.Null | TypeFlags.VoidLike;

export function typedAt(origin: ts.Node, frame: Frame, facts?: Partial<Unknown>): Value {
  const type = once(() => frame.run.workspace.checker().getTypeAtLocation(origin));
  return untyped(origin, { type, ...facts });
}

function alternatives(type: ts.Type, checker: ts.TypeChecker): readonly ts.Type[] {
  const bound = checker.getBaseConstraintOfType(type) ?? type;
  return bound.isUnion() ? bound.types : [bound];
}

export function riskOfType(type: ts.Type | undefined, run: Run, depth = 0): Risk {
  if (type === undefined || depth > 4) return "text";
  const checker = run.workspace.checker();
  const risks = alternatives(type, checker).map((each): Risk => {
    if (each.flags & closed) return "none";
    if (each.flags & (TypeFlags.NumberLike | TypeFlags.BigIntLike)) return "number";
    if (each.isIntersection()) {
      const parts = each.types.map((part) => riskOfType(part, run, depth + 1));
      return parts.includes("none") ? "none" : parts.includes("number") ? "number" : "text";
    }
    if (each.getSymbol()?.name === "Date") return "number";
    const isList = checker.isArrayType(each) || checker.isTupleType(each);
    return isList ? riskOfType(each.getNumberIndexType(), run, depth + 1) : "text";
  });
  return risks.includes("text") ? "text" : risks.includes("number") ? "number" : "none";
}

export function riskOf(value: Unknown, run: Run): Risk {
  return value.number ? "number" : riskOfType(value.type(), run);
}

export function isAny(type: ts.Type | undefined): boolean {
  return type === undefined || (type.flags & (TypeFlags.Any | TypeFlags.Unknown)) !== 0;
}

export function mayBeString(type: ts.Type | undefined): boolean {
  const types = type?.isUnion() ? type.types : [type];
  return types.some((each) => isAny(each) || ((each?.flags ?? 0) & TypeFlags.StringLike) !== 0);
}

export function literalsOf(type: ts.Type | undefined): string[] {
  return (type?.isUnion() ? type.types : [type]).flatMap((each) =>
    each?.isStringLiteral() ? each.value : [],
  );
}

/** The members of a union that are left where `use` stands, as after a test of their tag. */
export function narrowed(type: ts.Type | undefined, use: ts.Node | undefined, run: Run): ts.Type | undefined {
  if (use === undefined || !type?.isUnion()) return type;
  const here = run.workspace.checker().getTypeAtLocation(use);
  return (here.isUnion() ? here.types : [here]).every((each) => type.types.includes(each)) ? here : type;
}

/** Stands in for the union of `types`, which the compiler has no public way to make. */
function riskiest(types: readonly (ts.Type | undefined)[], run: Run): ts.Type | undefined {
  if (types.length < 2) return types[0];
  const risks = types.map((type) => riskOfType(type, run));
  return types[Math.max(0, risks.indexOf(risks.includes("text") ? "text" : "number"))];
}

/** The keys of an array are numbers; those of any other object may be any text. */
export function indexType(type: ts.Type | undefined, run: Run): ts.Type | undefined {
  if (type === undefined) return undefined;
  const checker = run.workspace.checker();
  return checker.isArrayType(type) ? checker.getNumberType() : undefined;
}

/** The type of a property; with no `key`, of any property or item. */
export function memberType(
  type: ts.Type | undefined,
  key: string | undefined,
  run: Run,
): ts.Type | undefined {
  if (type === undefined || isAny(type)) return undefined;
  const checker = run.workspace.checker();
  const types = alternatives(checker.getNonNullableType(type), checker).flatMap((each) => {
    const apparent = checker.getApparentType(each);
    const property = key === undefined ? undefined : apparent.getProperty(key);
    if (property) return [checker.getTypeOfSymbol(property)];
    const indexed = apparent.getStringIndexType() ?? apparent.getNumberIndexType();
    if (indexed || key !== undefined) return indexed ?? [];
    if (/Set$|^(Async)?(Iterable|Generator)/.test(each.getSymbol()?.name ?? "")) {
      return checker.getTypeArguments(each as ts.TypeReference).slice(0, 1);
    }
    return apparent.getProperties().map((symbol) => checker.getTypeOfSymbol(symbol));
  });
  return riskiest(types, run);
}
