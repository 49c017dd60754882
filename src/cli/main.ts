import { Command, CommanderError } from "commander";
import { exitIfStuck } from "../engines/stuck-calls.js";
import { addCommonFlags, addMaxWarnings, addOffline, type Flags, type Run } from "./command.js";
import { version } from "./version.js";

interface CommandEntry {
  readonly summary: string;
  /** Adds the arguments and flags that are its own. */
  readonly extend?: (command: Command) => unknown;
  /** Lazy, so that `--help` loads none of the stages. */
  readonly load: () => Promise<{ readonly run: Run }>;
}

const commands: Readonly<Record<string, CommandEntry>> = {
  init: {
    summary: "write a config and an example, or convert an sqlc or pgtyped config",
    load: () => import("./commands/init.js"),
  },
  generate: {
    summary: "write the output folder",
    extend: addOffline,
    load: () => import("./commands/generate.js"),
  },
  watch: {
    summary: "generate, then regenerate what a change affects",
    load: () => import("./commands/watch.js"),
  },
  check: {
    summary: "write nothing; fail on a bad query, a lint error or stale output",
    extend: (command) => addMaxWarnings(addOffline(command)),
    load: () => import("./commands/check.js"),
  },
  lint: {
    summary: "find unsafe SQL in .sql files, TypeScript and JavaScript; needs no database",
    extend: (command) =>
      addMaxWarnings(command)
        .argument("[paths...]", "files, folders or globs (default: what the config names, else this folder)")
        .option("--fix", "turn interpolation in .sql files into placeholders"),
    load: () => import("./commands/lint.js"),
  },
  describe: {
    summary: "print what was inferred for each query",
    extend: addOffline,
    load: () => import("./commands/describe.js"),
  },
  doctor: {
    summary: "check the config, the drivers and the connection",
    load: () => import("./commands/doctor.js"),
  },
};

/** The flags belong to the commands, but may stand before them: `sqlwright --config x.json check`. */
function withCommandFirst(args: readonly string[]): readonly string[] {
  const isValue = (at: number): boolean =>
    /^(?:-c|--(?:config|url|schema|queries|out))$/.test(args[at - 1] ?? "");
  const at = args.findIndex((arg, index) => Object.hasOwn(commands, arg) && !isValue(index));
  if (at === -1 || !args[0]?.startsWith("-") || /^(?:-V|--version)$/.test(args[0])) return args;
  return [...args.slice(at), ...args.slice(0, at)];
}

/** A reader that leaves early, as `head` does, is no failure. */
function ignoreClosedPipe(error: NodeJS.ErrnoException): void {
  if (error.code !== "EPIPE") throw error;
}

/** Resolves once a pipe has taken everything, so that exiting cannot cut a report short. */
function flushed(stream: NodeJS.WriteStream): Promise<unknown> {
  return new Promise((resolve) => stream.write("", resolve));
}

/** Takes `process.argv`, and resolves to the exit status. */
export async function main(argv: readonly string[]): Promise<number> {
  const streams = [process.stdout, process.stderr];
  for (const stream of streams) stream.on("error", ignoreClosedPipe);

  let status = 0;
  const program = new Command("sqlwright")
    .description("Typed TypeScript functions from annotated SQL files")
    .version(version())
    .exitOverride()
    .configureOutput({ outputError: () => undefined });
  for (const [name, { summary, extend, load }] of Object.entries(commands)) {
    const command = addCommonFlags(program.command(name).description(summary));
    extend?.(command);
    command.action(async () => {
      status = await (await load()).run({ ...command.opts<Flags>(), paths: command.args });
    });
  }

  try {
    await program.parseAsync(withCommandFirst(argv.slice(2)), { from: "user" });
  } catch (error) {
    const answered = error instanceof CommanderError && error.exitCode === 0;
    if (!answered) status = (await import("./report-failure.js")).reportFailure(error, argv.slice(2));
  }
  await Promise.all(streams.map(flushed));
  exitIfStuck(status);
  return status;
}
