import type { ts } from "ts-morph";
import type { FunctionNode } from "../code/nodes.js";
import type { Frame } from "./frame.js";

/** Everything that an expression may be. It is empty for `undefined`. */
export type Value = readonly Possibility[];
export type Lazy = () => Value;

export type Possibility = Text | Unknown | List | Literal | Patch | Closure | Class | Instance | Module;

/** A constant of any primitive type, or text with values pasted into it. */
export interface Text {
  readonly kind: "text";
  /** How the text may read, cut short, with a gap for each pasted value. */
  readonly sample: string;
  /** The sample is the whole text. */
  readonly exact?: boolean;
  readonly splices: readonly Splice[];
}

export interface Splice {
  readonly value: Unknown;
  /** Where the value first became part of a text. */
  readonly at: ts.Node;
  /** Where that text last became part of a longer one. */
  readonly outer: ts.Node;
  /** The text just before it. */
  readonly before: string;
}

/** A value that the code does not fix. */
export interface Unknown {
  readonly kind: "unknown";
  readonly origin: ts.Node;
  /** Follows from the origin's type alone, so no cast or annotation on the way can improve it. */
  readonly type: () => ts.Type | undefined;
  readonly number?: boolean;
  /** It comes from a request, the command line or an ambient variable. */
  readonly outside?: boolean | undefined;
  readonly cast?: boolean | undefined;
  /** What a binding template tag returned. */
  readonly bound?: boolean;
  /** The analysis gave up here. */
  readonly lost?: boolean;
  /** The package that it comes from, and the name that it was read under. */
  readonly library?: string | undefined;
  readonly member?: string | undefined;
}

/** An array or a set; with `keyed`, a map, whose items are pairs. */
export interface List {
  readonly kind: "list";
  readonly items: Value;
  readonly slots?: readonly Value[];
  readonly keyed?: boolean;
}

export interface Literal {
  readonly kind: "literal";
  readonly node: ts.ObjectLiteralExpression | ts.ModuleBlock;
  readonly frame: Frame;
}

/** One property, set on whatever else the value may be. Without `key`, it may be any of `keys`. */
export interface Patch {
  readonly kind: "patch";
  readonly key: string | undefined;
  readonly keys: Lazy;
  readonly value: Lazy;
}

export interface Closure {
  readonly kind: "closure";
  readonly node: FunctionNode;
  readonly frame: Frame;
  readonly self?: Value | undefined;
  /** What `bind` fixed. */
  readonly leading?: readonly Argument[];
}

export interface Class {
  readonly kind: "class";
  readonly node: ts.ClassLikeDeclaration;
  readonly frame: Frame;
}

/** Its frame is that of the constructor's call, where that call is known. */
export interface Instance {
  readonly kind: "instance";
  readonly node: ts.ClassLikeDeclaration;
  readonly frame: Frame;
}

export interface Module {
  readonly kind: "module";
  readonly file: ts.SourceFile;
}

export interface Argument {
  readonly value: Lazy;
  readonly spread?: boolean;
}

export const nothing: Value = [];
export const constant: Value = [{ kind: "text", sample: "", splices: [] }];

export function exactly(sample: string): Value {
  return [{ kind: "text", sample, exact: true, splices: [] }];
}

export function listOf(items: Value): Value {
  return [{ kind: "list", items }];
}

export function tupleOf(slots: readonly Value[]): Value {
  return [{ kind: "list", items: union(slots), slots }];
}

export function mapOf(pairs: Value): Value {
  return [{ kind: "list", items: pairs, keyed: true }];
}

export function untyped(origin: ts.Node, facts?: Partial<Unknown>): Value {
  return [{ kind: "unknown", origin, type: () => undefined, ...facts }];
}

export function numberAt(origin: ts.Node): Value {
  return untyped(origin, { number: true });
}

export function union(values: readonly Value[]): Value {
  const filled = values.filter((value) => value.length > 0);
  return filled.length > 1 ? [...new Set(filled.flat())] : (filled[0] ?? nothing);
}

export function forEachOf(value: Value, step: (each: Possibility) => Value): Value {
  return union(value.map(step));
}

export function given(...values: Value[]): Argument[] {
  return values.map((value) => ({ value: () => value }));
}

export function isConstant(value: Value): boolean {
  return value.every((each) => each.kind === "text" && each.splices.length === 0);
}

export function once<Result>(compute: () => Result): () => Result {
  let result: [Result] | undefined;
  return () => (result ??= [compute()])[0];
}
