import { type ChildProcess, spawn } from "node:child_process";

export interface RunResult {
  readonly status: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

export interface RunOptions {
  /** Added to the environment; `undefined` unsets a variable. */
  readonly env?: Record<string, string | undefined>;
}

export interface RunningProcess {
  readonly child: ChildProcess;
  readonly exited: Promise<RunResult>;
  /** Standard output and standard error so far, in order of arrival. */
  output(): string;
  /** Waits for text that came after the previous match, and returns the output up to its end. */
  waitFor(expected: string | RegExp, timeoutMs?: number): Promise<string>;
  stop(signal?: NodeJS.Signals): Promise<RunResult>;
}

function endOfMatch(text: string, expected: string | RegExp): number | undefined {
  if (typeof expected === "string") {
    return text.includes(expected) ? text.indexOf(expected) + expected.length : undefined;
  }
  const match = new RegExp(expected).exec(text);
  return match ? match.index + match[0].length : undefined;
}

export function startProcess(
  command: string,
  args: readonly string[],
  cwd: string,
  options: RunOptions = {},
): RunningProcess {
  // These would make the output depend on where the tests run.
  const ambient = { FORCE_COLOR: undefined, NO_COLOR: undefined, CI: undefined, GITHUB_ACTIONS: undefined };
  const env = { ...process.env, ...ambient, ...options.env };
  const child = spawn(command, args, { cwd, env, stdio: ["ignore", "pipe", "pipe"] });
  const text = { stdout: "", stderr: "", both: "" };
  for (const stream of ["stdout", "stderr"] as const) {
    child[stream].setEncoding("utf8").on("data", (chunk: string) => {
      text[stream] += chunk;
      text.both += chunk;
    });
  }

  let closed = false;
  let consumed = 0;
  const exited = new Promise<RunResult>((resolve, reject) => {
    child.on("error", reject).on("close", (status) => {
      closed = true;
      resolve({ status, stdout: text.stdout, stderr: text.stderr });
    });
  });

  return {
    child,
    exited,
    output: () => text.both,
    async waitFor(expected, timeoutMs = 120_000) {
      const deadline = Date.now() + timeoutMs;
      for (;;) {
        const fresh = text.both.slice(consumed);
        const end = endOfMatch(fresh, expected);
        if (end !== undefined) {
          consumed += end;
          return fresh.slice(0, end);
        }
        if (closed || Date.now() > deadline) throw new Error(`Never saw ${expected} in:\n${text.both}`);
        await new Promise((resolve) => setTimeout(resolve, 25));
      }
    },
    stop(signal = "SIGINT") {
      child.kill(signal);
      return exited;
    },
  };
}
