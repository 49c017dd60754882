import { ts } from "ts-morph";
import { type Call, contains, countBefore, lastName, wrapped } from "./code/nodes.js";
import { calledName, computedName, handedName, outlineOf } from "./code/outline.js";
import type { Workspace } from "./code/workspace.js";
import { commonNames, joinMethods, sinkNames, textKeys } from "./drivers.js";
import { handedTargetOf, type Target, targetOf } from "./flow/calls.js";
import { evaluate } from "./flow/evaluate.js";
import { type Frame, refuel, startRun, timesEntered } from "./flow/frame.js";
import { argumentAt, argumentsOf, enter, invoke } from "./flow/invoke.js";
import { contentsOf, keysOf, memberOf } from "./flow/members.js";
import { concatenate, isStatement } from "./flow/text.js";
import { literalsOf, mayBeString, riskOf } from "./flow/types.js";
import {
  type Argument,
  type Closure,
  constant,
  given,
  isConstant,
  type Possibility,
  type Splice,
  union,
  type Value,
} from "./flow/value.js";
import { type ConfiguredSink, identifySink, matchesSink, type Sink } from "./sinks.js";
import { looksLikeStatement } from "./sql-shape.js";

/** A value that gets into the text of a statement that is run. */
export interface Flow {
  readonly splice: Splice;
  readonly isNumber: boolean;
  /** The value is the whole text. */
  readonly isWhole: boolean;
  readonly sink: Sink;
  /** From the call in the linted file, through any wrappers, to the driver's. */
  readonly calls: readonly Call[];
}

/** Steps for one call: few where its name hardly suggests SQL. */
const fuel = { likely: 50_000, unlikely: 3_000, least: 150 };
const maxWrappers = 16;

/** `$1`, `?1`, `:1`, `:p1` and `@p1` are markers, not values. */
const markerStart = /(?:\$|\?|(?<![:\w])[:@]\w*)$/;

/** The names of sinks, and of every function that may lead to one. */
function namesToFollow(workspace: Workspace, configured: readonly ConfiguredSink[]): Set<string> {
  const leadsTo = new Map<string, (readonly string[])[]>();
  for (const file of workspace.files) {
    for (const [from, names] of outlineOf(file).leadsTo) {
      const groups = leadsTo.get(from);
      if (groups) groups.push(names);
      else leadsTo.set(from, [names]);
    }
  }
  const names = new Set([computedName, ...sinkNames, ...configured.map(({ name }) => name)]);
  for (const name of names) for (const next of leadsTo.get(name)?.flat() ?? []) names.add(next);
  return names;
}

function startsWithSql(node: ts.Node): boolean {
  while (ts.isBinaryExpression(node)) node = node.left;
  if (ts.isStringLiteralLike(node))
    return ts.isBinaryExpression(node.parent) && looksLikeStatement(node.text.slice(0, 600));
  return ts.isTemplateExpression(node) && looksLikeStatement(`${node.head.text.slice(0, 600)}\0`);
}

/** The text in an argument, be it a string, `{ text }`, a batch, or a function that TypeORM calls for it. */
function textsIn(value: Value, name: string, at: ts.Node, frame: Frame): Value {
  const all = union([
    value,
    ...value.map((each) => (each.kind === "list" && /batch|select/i.test(name) ? each.items : [])),
  ]);
  const objects = all.filter(({ kind }) => kind === "literal" || kind === "patch" || kind === "instance");
  const inner = /^(?:add)?orderBy$/i.test(name)
    ? [keysOf(objects, at, frame)]
    : /where|having/i.test(name)
      ? []
      : textKeys.map((key) => memberOf(objects, key, at, frame));
  const computed =
    name === "Raw"
      ? invoke(
          all.filter(({ kind }) => kind === "closure"),
          given(constant),
          at,
          frame,
        )
      : [];
  return union([all, ...inner, computed]).filter(({ kind }) => kind === "text" || kind === "unknown");
}

/** Whether an argument could tell more than the callee's own parameter does. */
function mayTell(args: readonly Argument[], at: ts.Node, frame: Frame): boolean {
  const isTelling = (each: Possibility): boolean | undefined => {
    if (each.kind === "unknown") return each.outside || each.cast;
    return (
      each.kind === "instance" || (each.kind === "text" && (each.splices.length > 0 || isStatement(each)))
    );
  };
  return args.some(({ value }) => contentsOf(value(), at, frame, 2).some(isTelling));
}

/** The name of a callee; for `db[method]`, that of a sink among those that `method` may hold. */
function nameOf(callee: ts.Node, frame: Frame): string | undefined {
  if (!ts.isElementAccessExpression(callee)) return lastName(callee);
  const names = evaluate(callee.argumentExpression, frame).flatMap((each) => {
    if (each.kind === "unknown") return literalsOf(each.type());
    return each.kind === "text" && each.exact ? [each.sample] : [];
  });
  return names.find((name) => sinkNames.has(name));
}

/** `isWhole` is false where some call of the file had too many steps to follow. */
export type Trace = (file: ts.SourceFile) => { readonly flows: Flow[]; readonly isWhole: boolean };

export function createTrace(workspace: Workspace, configured: readonly ConfiguredSink[]): Trace {
  const run = startRun(workspace);
  const names = namesToFollow(workspace, configured);
  let flows: Flow[] = [];

  function isCandidate(call: Call): boolean {
    const args = call.arguments ?? [];
    if (args.every((each) => ts.isLiteralExpression(each))) return false;
    return names.has(calledName(call) ?? "") || names.has(handedName(call) ?? "") || args.some(startsWithSql);
  }

  function record(texts: Value, sink: Sink, at: ts.Node, calls: readonly Call[], frame: Frame): void {
    const call = calls.at(-1) as Call;
    const isPasted = sink.isCertain && (sink.isFragment || ts.isTemplateSpan(wrapped(call).parent));
    const strings = texts.filter(
      (each) => each.kind !== "unknown" || (!each.bound && mayBeString(each.type())),
    );
    for (const each of isPasted ? concatenate([{ value: strings, at }], frame) : strings) {
      const isWhole = each.kind === "unknown";
      if (isWhole && !(sink.isCertain && (each.outside || each.lost))) continue;
      const splices = isWhole
        ? [{ value: each, at, outer: at, before: "" }]
        : each.kind === "text"
          ? each.splices
          : [];
      for (const splice of splices) {
        const risk = riskOf(splice.value, run);
        if (risk === "none" || (risk === "number" && (isWhole || markerStart.test(splice.before)))) continue;
        flows.push({ splice, isNumber: risk === "number", isWhole, sink, calls });
      }
    }
  }

  function checkSink(call: Call, target: Target, calls: readonly Call[], frame: Frame): void {
    const unknowns = target.callee.filter((each) => each.kind === "unknown");
    const callee = unknowns.find(({ member }) => sinkNames.has(member ?? "")) ?? unknowns[0];
    const written = nameOf(target.node, frame) ?? "";
    const name = callee?.member !== undefined && sinkNames.has(callee.member) ? callee.member : written;
    const own = configured.find((each) => matchesSink(each, target.node, callee?.member));
    const isOwnCode = callee === undefined && target.callee.some(({ kind }) => kind !== "patch");
    if (!own && (isOwnCode || !sinkNames.has(name))) return;
    const index = own?.index ?? (joinMethods.test(name) ? (name.includes("Map") ? 3 : 2) : 0);
    const at = call.arguments?.[index + (call.arguments.length - target.args.length)] ?? call;
    const texts = textsIn(argumentAt(target.args, index, at, frame), name, at, frame);
    if (isConstant(texts)) return;
    const mayBePasted =
      /^(?:lit|literal|raw|unsafe)$|By/.test(name) || ts.isTemplateSpan(wrapped(call).parent);
    const isSuspect = texts.some((each) =>
      each.kind === "unknown" ? mayBePasted || each.outside || each.lost : !isConstant([each]),
    );
    if (!isSuspect) return;
    const samples = texts.flatMap((each) => (each.kind === "text" ? each.sample : []));
    const sink = own
      ? { driver: undefined, isCertain: true, isFragment: false }
      : identifySink(target.node, name, callee, samples, frame);
    if (sink) record(texts, sink, at, calls, frame);
  }

  function followInto(closure: Closure, target: Target, calls: readonly Call[], caller: Frame): void {
    const fn = closure.node;
    if (timesEntered(fn, caller) > 0 || calls.length > maxWrappers) return;
    const frame = enter(closure, target.args, caller);
    const all = outlineOf(fn.getSourceFile()).calls;
    const inside = all.slice(
      countBefore(all, fn.pos, ({ pos }) => pos),
      countBefore(all, fn.end, ({ pos }) => pos),
    );
    for (const call of inside) {
      if (--run.fuel < 0) return;
      if (contains(fn, call) && isCandidate(call)) check(call, [...calls, call], frame);
    }
  }

  function check(call: Call, calls: readonly Call[], frame: Frame): void {
    const name = calledName(call) ?? "";
    // Finding the callee may need types, so the arguments are looked at first.
    const isSinkName = (sinkNames.has(name) && !commonNames.has(name)) || configured.length > 0;
    if (isSinkName || mayTell(argumentsOf(call, frame), call, frame))
      checkTarget(call, targetOf(call, frame), calls, frame);
    const handed = names.has(handedName(call) ?? "") ? handedTargetOf(call, frame) : undefined;
    if (handed) checkTarget(call, handed, calls, frame);
  }

  function checkTarget(call: Call, target: Target, calls: readonly Call[], frame: Frame): void {
    checkSink(call, target, calls, frame);
    const closures = target.callee.filter((each) => each.kind === "closure");
    if (
      closures.length === 0 ||
      !mayTell(target.args, call, frame) ||
      configured.some((each) => matchesSink(each, target.node, undefined))
    )
      return;
    for (const closure of closures) followInto(closure, target, calls, frame);
  }

  return (file) => {
    flows = [];
    let spare = fuel.unlikely;
    let isWhole = true;
    for (const call of outlineOf(file).calls.filter(isCandidate)) {
      const name = calledName(call) ?? "";
      const isLikely = (sinkNames.has(name) && !commonNames.has(name)) || call.arguments?.some(startsWithSql);
      refuel(run, isLikely ? fuel.likely : spare);
      check(call, [call], run.top);
      if (run.fuel >= 0 && run.reads >= 0) continue;
      isWhole = false;
      // In a tangle, such as a tree walker, call after call would use all its steps and find nothing.
      if (!isLikely) spare = Math.max(fuel.least, spare / 4);
    }
    return { flows, isWhole };
  };
}
