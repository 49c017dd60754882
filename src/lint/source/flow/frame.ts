import type { ts } from "ts-morph";
import { contains } from "../code/nodes.js";
import type { Workspace } from "../code/workspace.js";
import { type Argument, type Lazy, nothing, untyped, type Value } from "./value.js";

/** One call of a function, or with no `fn` the whole program, in which no parameter is bound. */
export interface Frame {
  readonly run: Run;
  readonly fn?: ts.Node;
  readonly args: readonly Argument[];
  readonly self?: Value | undefined;
  /** The frame in which the function was defined. */
  readonly parent?: Frame;
  readonly caller?: Frame;
  readonly known: Map<object, Value>;
}

export interface Run {
  readonly workspace: Workspace;
  readonly top: Frame;
  /** Steps left for following calls, which alone can cost more than the code is long. */
  fuel: number;
  /** Reads of properties left. One step may make millions, where objects hold each other. */
  reads: number;
  depth: number;
  /** Counts the answers that were cut short by a cycle or a limit. */
  shortcuts: number;
  readonly provisional: Map<Frame, Set<object>>;
}

const maxDepth = 400;
const readsPerStep = 4;
const inProgress: Value = [];

export function startRun(workspace: Workspace): Run {
  const run: Run = {
    workspace,
    fuel: 0,
    reads: 0,
    depth: 0,
    shortcuts: 0,
    provisional: new Map(),
    get top() {
      return top;
    },
  };
  const top: Frame = { run, args: [], known: new Map() };
  return run;
}

/** Starts on another question. Answers that were cut short were good only for the last one. */
export function refuel(run: Run, fuel: number): void {
  for (const [frame, keys] of run.provisional) for (const key of keys) frame.known.delete(key);
  run.provisional.clear();
  run.fuel = fuel;
  run.reads = fuel * readsPerStep;
}

export function giveUp(node: ts.Node, { run }: Frame): Value {
  run.shortcuts++;
  return untyped(node, { lost: true });
}

/** Computes a value once for each frame. A cycle adds nothing; past a limit the value is unknown. */
export function remember(node: ts.Node, frame: Frame, compute: Lazy, key: object = node): Value {
  const { run, known } = frame;
  const found = known.get(key);
  if (found) {
    if (found === inProgress || run.provisional.get(frame)?.has(key)) run.shortcuts++;
    return found === inProgress ? nothing : found;
  }
  if (run.depth >= maxDepth || (frame.fn && --run.fuel < 0)) return giveUp(node, frame);
  const { shortcuts } = run;
  known.set(key, inProgress);
  run.depth++;
  try {
    const value = compute();
    known.set(key, value);
    if (run.shortcuts !== shortcuts)
      run.provisional.set(frame, (run.provisional.get(frame) ?? new Set()).add(key));
    return value;
  } finally {
    run.depth--;
    if (known.get(key) === inProgress) known.delete(key);
  }
}

/** The innermost frame that `node` can see. */
export function frameAround(node: ts.Node, frame: Frame): Frame {
  while (frame.fn && frame.parent && (frame.fn === node || !contains(frame.fn, node))) frame = frame.parent;
  return frame;
}

export function timesEntered(fn: ts.Node, frame: Frame): number {
  let count = 0;
  for (let each: Frame | undefined = frame; each; each = each.caller) if (each.fn === fn) count++;
  return count;
}
