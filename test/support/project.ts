import fs from "node:fs";
import path from "node:path";
import { globSync } from "tinyglobby";
import { type RunningProcess, type RunOptions, type RunResult, startProcess } from "./cli-process.js";
import { compile } from "./compile.js";
import { load } from "./load.js";
import { repositoryRoot, runDirectory } from "./paths.js";

export type Files = Record<string, string | Uint8Array>;

/** What `--format json` printed, beside the outcome of the run. `json` is the whole document. */
export interface JsonResult extends RunResult {
  readonly json: any;
  readonly diagnostics: any[];
  readonly queries: any[];
}

/** A user's project in a temporary folder. Paths are relative to `dir`. */
export interface Project {
  readonly dir: string;
  write(file: string, content: string | Uint8Array): void;
  write(files: Files): void;
  read(file: string): string;
  exists(file: string): boolean;
  /** Runs the real command line to its end. */
  run(args: readonly string[], options?: RunOptions): Promise<RunResult>;
  /** Adds `--format json` and parses the output. */
  runJson(args: readonly string[], options?: RunOptions): Promise<JsonResult>;
  /** Starts a command that keeps running, such as `watch`. */
  start(args: readonly string[], options?: RunOptions): RunningProcess;
  /** Imports a TypeScript file, such as `generated/index.ts`. */
  load<Module = any>(file: string): Promise<Module>;
  /** The errors in `files` (by default every `.ts` file) under the strict flags. Options as in tsconfig.json. */
  compile(files?: readonly string[], compilerOptions?: object): string[];
  remove(): void;
}

const cli = path.join(repositoryRoot, "bin/sqlwright.js");

function parseJson(result: RunResult): JsonResult {
  try {
    const json = JSON.parse(result.stdout);
    return { ...result, json, diagnostics: json.diagnostics, queries: json.queries };
  } catch (cause) {
    throw new Error(`Expected JSON (status ${result.status}):\n${result.stdout}\n${result.stderr}`, {
      cause,
    });
  }
}

export function createProject(files: Files = {}): Project {
  const dir = fs.mkdtempSync(path.join(runDirectory(), "project-"));
  const started: RunningProcess[] = [];

  function write(target: string | Files, content: string | Uint8Array = ""): void {
    for (const [file, data] of Object.entries(typeof target === "string" ? { [target]: content } : target)) {
      fs.mkdirSync(path.dirname(path.resolve(dir, file)), { recursive: true });
      fs.writeFileSync(path.resolve(dir, file), data);
    }
  }

  function start(args: readonly string[], options?: RunOptions): RunningProcess {
    const running = startProcess(process.execPath, [cli, ...args], dir, options);
    started.push(running);
    return running;
  }

  write({ "package.json": '{ "private": true, "type": "module" }\n', ...files });
  return {
    dir,
    write,
    start,
    read: (file) => fs.readFileSync(path.resolve(dir, file), "utf8"),
    exists: (file) => fs.existsSync(path.resolve(dir, file)),
    run: (args, options) => start(args, options).exited,
    runJson: async (args, options) => parseJson(await start([...args, "--format", "json"], options).exited),
    load: (file) => load(dir, path.relative(dir, path.resolve(dir, file))),
    compile: (roots, options) =>
      compile(dir, roots ?? globSync("**/*.ts", { cwd: dir, ignore: "**/node_modules" }), options),
    remove() {
      for (const { child } of started) child.kill("SIGKILL");
      fs.rmSync(dir, { recursive: true, force: true });
    },
  };
}
