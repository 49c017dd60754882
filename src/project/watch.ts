import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import type { FSWatcher } from "chokidar";
import { diagnose } from "../diagnostics/diagnostic.js";
import { reasonOf } from "./files/system-error.js";
import { watchedPaths, watchInputs } from "./files/watch-inputs.js";
import { generateIn, type GenerateOutcome } from "./generate.js";
import { Workspace, type RunOptions } from "./workspace.js";

/** Long enough for an editor to finish saving. */
const settleMs = 20;
/** How often a live database is asked whether its schema changed, or whether it is back. */
const pollMs = 2000;
/** How long a run may go on once it is told to stop. */
const graceMs = 1000;

/** Lets the loop sleep until something has changed. */
class Changes {
  #count = 0;
  #taken = 0;
  #wake: (() => void) | undefined;

  readonly note = (): void => {
    this.#count++;
    this.#wake?.();
  };

  /** Whether anything changed within the time; it returns once a burst of changes is over. */
  async wait(timeoutMs: number): Promise<boolean> {
    if (this.#count === this.#taken) {
      let timer: NodeJS.Timeout | undefined;
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
        timer = setTimeout(resolve, timeoutMs);
      });
      clearTimeout(timer);
    }
    const changed = this.#count !== this.#taken;
    while (this.#count !== this.#taken) {
      this.#taken = this.#count;
      await sleep(settleMs);
    }
    return changed;
  }
}

function watchFailure(error: unknown): GenerateOutcome {
  const message = `some files cannot be watched: ${reasonOf(error)}`;
  const hint = "raise the system's limit on watched files, or set CHOKIDAR_USEPOLLING=1";
  const diagnostics = [diagnose({ code: "unreadable-file", message, hint })];
  return { diagnostics, aborted: true, queryCount: 0, written: [], removed: [] };
}

export interface WatchObserver {
  /** After a run that changed the output or the diagnostics. */
  readonly onNews: (outcome: GenerateOutcome) => void;
  /** After every run. */
  readonly onIdle: () => void;
}

async function graceAfter(signal: AbortSignal): Promise<"busy"> {
  if (!signal.aborted) await once(signal, "abort");
  return sleep(graceMs, "busy" as const, { ref: false });
}

/** Generates now and after each change, until `signal` aborts. `busy` means that a run would not end. */
export async function watch(
  options: RunOptions,
  { onNews, onIdle }: WatchObserver,
  signal: AbortSignal,
): Promise<"stopped" | "busy"> {
  const workspace = new Workspace(options, { lasting: true });
  const changes = new Changes();
  signal.addEventListener("abort", changes.note);
  let watcher: FSWatcher | undefined;
  let watching = "";
  let reported: string | undefined;

  const reportNews = (outcome: GenerateOutcome): void => {
    const diagnostics = JSON.stringify(outcome.diagnostics);
    if (diagnostics !== reported || outcome.written.length + outcome.removed.length > 0) onNews(outcome);
    reported = diagnostics;
  };
  const isStopping = (): boolean => signal.aborted;
  const onError = (error: unknown): void => {
    reportNews(watchFailure(error));
  };
  const nextReason = async (retry: boolean): Promise<void> => {
    while (!(await changes.wait(pollMs)) && !retry && !(await workspace.hasDrifted()));
  };

  const follow = async (): Promise<"stopped"> => {
    while (!isStopping()) {
      // The watcher comes first, so that a save during the run is not missed.
      const watched = watchedPaths(options);
      if (JSON.stringify(watched) !== watching) {
        watching = JSON.stringify(watched);
        await watcher?.close();
        watcher = await watchInputs(watched, { onChange: changes.note, onError });
      }
      const outcome = await generateIn(workspace);
      // Stopping takes the database away from a run, and that is no news.
      if (!(outcome.aborted && isStopping())) reportNews(outcome);
      onIdle();
      await nextReason(outcome.aborted);
    }
    return "stopped";
  };

  let ending: "stopped" | "busy" = "stopped";
  try {
    return (ending = await Promise.race([follow(), graceAfter(signal)]));
  } finally {
    if (ending === "stopped") await Promise.all([watcher?.close(), workspace.close()]);
  }
}
