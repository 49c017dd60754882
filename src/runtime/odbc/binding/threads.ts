// Blocking calls run on threads of our own. On libuv's four, calls that wait for a lock would starve the commit
// that frees it, every cancel, and the application's file and DNS work.

import { builtin, host } from "../../core/host.js";
import { loadKoffi } from "./koffi.js";
import { idleTimer } from "./node.js";
import { threadSource } from "./thread-source.js";

/** A C function, as a thread needs it. Ids count up from 0. */
export interface Declaration {
  readonly id: number;
  readonly path: string;
  readonly name: string;
  readonly types: readonly string[];
}

interface Worker {
  on(event: "message", listener: (answer: number[]) => void): void;
  on(event: "error", listener: (error: Error) => void): void;
  postMessage(message: unknown): void;
  ref(): void;
  unref(): void;
  terminate(): Promise<unknown>;
}

interface Task {
  readonly job: object;
  readonly resolve: (answer: number[]) => void;
  readonly reject: (error: Error) => void;
  readonly since: number;
}

interface Thread {
  readonly worker: Worker;
  declared: number;
  task: Task | undefined;
  idleSince: number;
}

/** A thread costs some megabytes, so one is added only when a call has waited this long for the others. */
const patienceMs = 10;
const idleMs = 30_000;
const mostStarting = 4;

export const declarations: Declaration[] = [];
const idle: Thread[] = [];
const waiting: Task[] = [];
let threads = 0;
let starting = 0;
let watching = false;
let sweeping = false;

function assign(thread: Thread, task: Task): void {
  thread.task = task;
  thread.worker.postMessage([declarations.slice(thread.declared), task.job]);
  thread.declared = declarations.length;
}

function sweep(): void {
  while (idle[0] !== undefined && host.performance.now() - idle[0].idleSince >= idleMs && idle.length > 1) {
    threads--;
    void idle.shift()?.worker.terminate();
  }
  sweeping = threads > 1;
  if (sweeping) idleTimer(sweep, idleMs);
}

function becomeFree(thread: Thread): void {
  const next = waiting.shift();
  if (next !== undefined) {
    assign(thread, next);
    return;
  }
  thread.task = undefined;
  thread.idleSince = host.performance.now();
  thread.worker.unref();
  idle.push(thread);
}

function start(): void {
  const { Worker } = builtin("node:worker_threads") as {
    Worker: new (source: string, options: object) => Worker;
  };
  // The application's loaders and preloads have no business here.
  const worker = new Worker(threadSource, {
    eval: true,
    workerData: loadKoffi().path,
    execArgv: [],
    env: {},
  });
  const thread: Thread = { worker, declared: 0, task: undefined, idleSince: 0 };
  threads++;
  starting++;
  worker.on("message", (answer) => {
    if (thread.task === undefined) starting--;
    thread.task?.resolve(answer);
    becomeFree(thread);
  });
  worker.on("error", (error) => {
    threads--;
    if (thread.task === undefined) starting--;
    (thread.task ?? waiting.shift())?.reject(error);
  });
  if (!sweeping) sweep();
}

function watch(): void {
  const overdue = host.performance.now() - patienceMs;
  const stuck = waiting.filter(({ since }) => since <= overdue).length;
  try {
    while (starting < Math.min(stuck, mostStarting, Math.max(1, threads - starting))) start();
  } catch (error) {
    waiting.shift()?.reject(error as Error);
  }
  watching = waiting.length > 0;
  if (watching) host.setTimeout(watch, patienceMs);
}

/** Runs a job of `threadSource`. An urgent one, such as a cancel, goes before all that wait. */
export function offThread(job: object, urgent = false): Promise<number[]> {
  return new Promise((resolve, reject) => {
    const thread = idle.pop();
    if (thread !== undefined) {
      thread.worker.ref();
      assign(thread, { job, resolve, reject, since: 0 });
      return;
    }
    if (threads === 0) start();
    waiting[urgent ? "unshift" : "push"]({ job, resolve, reject, since: host.performance.now() });
    if (!watching) host.setTimeout(watch, patienceMs);
    watching = true;
  });
}
