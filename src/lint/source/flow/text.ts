import type { ts } from "ts-morph";
import { lastName } from "../code/nodes.js";
import { gap, looksLikeStatement } from "../sql-shape.js";
import type { Frame } from "./frame.js";
import { invoke } from "./invoke.js";
import { memberOf } from "./members.js";
import { riskOf } from "./types.js";
import type { Possibility, Splice, Text, Unknown, Value } from "./value.js";

/** A piece of a text, and the expression that gave it. */
export interface Part {
  readonly value: Value;
  readonly at: ts.Node;
}

const sampleLength = 1200;
const tailLength = 40;

/** The start says what kind of statement it is, and the end what the next value would be. */
function shorten(sample: string): string {
  return sample.length <= sampleLength
    ? sample
    : `${sample.slice(0, sampleLength / 2)} ${sample.slice(-400)}`;
}

function bestSample(samples: readonly string[]): string {
  if (samples.length < 2) return samples[0] ?? "";
  return samples.find(looksLikeStatement) ?? samples.reduce((a, b) => (b.length > a.length ? b : a));
}

function flatten(value: Value, at: ts.Node, frame: Frame): (Text | Unknown)[] {
  const found: (Text | Unknown)[] = [];
  const seen = new Set<Possibility>(value);
  for (const each of seen) {
    if (each.kind === "text" || each.kind === "unknown") found.push(each);
    else if (each.kind === "list") for (const item of each.items) seen.add(item);
    else if (each.kind === "instance" || each.kind === "literal") {
      const methods = memberOf([each], "toString", at, frame).filter(({ kind }) => kind === "closure");
      const results = invoke(methods, [], at, frame);
      for (const result of results) if (result.kind === "text" || result.kind === "unknown") seen.add(result);
    }
  }
  return found;
}

/** `sql + " LIMIT 1"`, `"EXPLAIN " + sql` and `"BEGIN; " + sql` hand a statement on; they paste no value into one. */
function isWholeStatement(at: ts.Node, before: string, isLast: boolean): boolean {
  const leads = before === "" ? !isLast : /^\s*explain\b[\w\s(),]*$|^\s*begin\b[^]*;\s*$/i.test(before);
  return leads && /(?:sql|query|statement|stmt|text)$/i.test(lastName(at) ?? "");
}

/** The text that the parts make, one after another. */
export function concatenate(parts: readonly Part[], frame: Frame): Value {
  const splices = new Map<Unknown, Map<ts.Node, Splice>>();
  const statements: Unknown[] = [];
  let sample = "";
  let exact = true;

  function add(splice: Splice): void {
    const places = splices.get(splice.value) ?? new Map<ts.Node, Splice>();
    splices.set(splice.value, places.set(splice.at, splice));
  }

  for (const [index, { value, at }] of parts.entries()) {
    const pieces = flatten(value, at, frame);
    const before = sample.slice(-tailLength);
    for (const piece of pieces) {
      if (piece.kind === "unknown") {
        if (isWholeStatement(at, sample, index === parts.length - 1)) statements.push(piece);
        else add({ value: piece, at, outer: at, before });
        continue;
      }
      // In `$${offset + 1}` the sum is what follows the dollar sign.
      const isBare = piece.splices.length > 0 && /^[\d\0]*$/.test(piece.sample);
      for (const splice of piece.splices) {
        add({ ...splice, outer: at, before: isBare || splice.before === "" ? before : splice.before });
      }
    }
    exact &&= value.length === 1 && value[0]?.kind === "text" && value[0].exact === true;
    const longer = sample + bestSample(pieces.map((piece) => (piece.kind === "text" ? piece.sample : gap)));
    exact &&= longer.length <= sampleLength;
    sample = shorten(longer);
  }
  const all = [...splices.values()].flatMap((places) => [...places.values()]);
  return [{ kind: "text", sample, exact, splices: all }, ...statements];
}

/** Whether pasting the value anywhere would be safe. */
export function isHarmless(value: Value, at: ts.Node, frame: Frame): boolean {
  return flatten(value, at, frame).every((piece) => {
    const values = piece.kind === "text" ? piece.splices.map((splice) => splice.value) : [piece];
    return values.every((each) => riskOf(each, frame.run) !== "text");
  });
}

export function isStatement(each: Possibility): each is Text {
  return each.kind === "text" && looksLikeStatement(each.sample);
}
