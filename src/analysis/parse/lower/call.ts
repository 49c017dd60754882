import type { FuncCall, WindowDef } from "libpg-query";
import type { Call, Expression, Frame, FrameBound, Window } from "../../tree.js";
import { required, unknown } from "../nodes.js";
import { lowerExpressions, lowerOptional } from "./expression.js";
import { names, type Lowering } from "./lowering.js";

export function lowerCall(node: FuncCall, lowering: Lowering): Expression {
  const path = names(node.funcname);
  const name = required(path.at(-1)).toLowerCase();
  const schema = path.at(-2);
  const lowered: Call = {
    kind: "call",
    schema: schema === "pg_catalog" ? undefined : schema,
    name,
    arguments: node.agg_star ? [{ kind: "star", qualifier: [] }] : lowerExpressions(node.args, lowering),
    distinct: node.agg_distinct ?? false,
    filter: lowerOptional(node.agg_filter, lowering),
    orderBy: lowerExpressions(node.agg_order, lowering),
    withinGroup: node.agg_within_group ?? false,
    over: node.over && lowerWindow(node.over, lowering),
  };
  // `concat(VARIADIC NULL)` is NULL, which `concat(NULL)` is not.
  if (node.func_variadic) return unknown([lowered]);
  if (node.funcformat !== "COERCE_SQL_SYNTAX") return lowered;
  if (name === "timezone" && lowered.arguments.length === 2) {
    return { kind: "operator", operator: "at time zone", operands: lowered.arguments.toReversed() };
  }
  return name === "btrim" ? { ...lowered, name: "trim" } : lowered;
}

export function lowerWindow(node: WindowDef, lowering: Lowering): Window {
  const base = namedWindow(node.name ?? node.refname, lowering);
  return refine(base, node, lowering);
}

function namedWindow(name: string | undefined, lowering: Lowering): Window | undefined {
  if (name === undefined) return undefined;
  const { windows } = lowering;
  const node = required(
    windows.find((window) => window.name === name) ??
      windows.find((window) => window.name?.toLowerCase() === name.toLowerCase()),
  );
  const others = { ...lowering, windows: windows.filter((window) => window !== node) };
  return refine(namedWindow(node.refname, others), node, others);
}

function refine(base: Window | undefined, node: WindowDef, lowering: Lowering): Window {
  return {
    partitionBy: [...(base?.partitionBy ?? []), ...lowerExpressions(node.partitionClause, lowering)],
    orderBy: [...(base?.orderBy ?? []), ...lowerExpressions(node.orderClause, lowering)],
    frame: lowerFrame(node, lowering) ?? base?.frame,
  };
}

// The FRAMEOPTION bits of PostgreSQL's parsenodes.h. The bit of an end is twice that of a start.
const explicitFrame = 0x1;
const excludesCurrentOrGroup = 0x8000 | 0x10000;
const startBits: readonly (readonly [number, FrameBound])[] = [
  [0x20, "unbounded preceding"],
  [0x80, "unbounded following"],
  [0x200, "current row"],
  [0x800, "preceding"],
  [0x2000, "following"],
];

function lowerFrame(node: WindowDef, lowering: Lowering): Frame | undefined {
  const options = node.frameOptions ?? 0;
  if (!(options & explicitFrame)) return undefined;
  return {
    start: required(startBits.find(([bit]) => options & bit))[1],
    end: required(startBits.find(([bit]) => options & (bit * 2)))[1],
    offsets: [node.startOffset, node.endOffset].flatMap((offset) => lowerOptional(offset, lowering) ?? []),
    excludesCurrent: (options & excludesCurrentOrGroup) !== 0,
  };
}
