import { Command, CommanderError } from "commander";
import { addCommonFlags, type Flags, type Run } from "./command.js";
import { version } from "./version.js";

interface CommandEntry {
  readonly summary: string;
  /** Lazy, so that `--help` loads none of the stages. */
  readonly load: () => Promise<{ readonly run: Run }>;
}

const commands: Readonly<Record<string, CommandEntry>> = {
  generate: { summary: "write the output folder", load: () => import("./commands/generate.js") },
  watch: {
    summary: "generate, then regenerate what a change affects",
    load: () => import("./commands/watch.js"),
  },
  check: {
    summary: "write nothing; fail on a bad query or stale output",
    load: () => import("./commands/check.js"),
  },
  describe: {
    summary: "print what was inferred for each query",
    load: () => import("./commands/describe.js"),
  },
  doctor: {
    summary: "check the config, the drivers and the connection",
    load: () => import("./commands/doctor.js"),
  },
};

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
  for (const [name, { summary, load }] of Object.entries(commands)) {
    addCommonFlags(program.command(name).description(summary)).action(async (flags: Flags) => {
      status = await (await load()).run(flags);
    });
  }

  try {
    await program.parseAsync(argv);
  } catch (error) {
    const answered = error instanceof CommanderError && error.exitCode === 0;
    if (!answered) status = (await import("./report-failure.js")).reportFailure(error, argv.slice(2));
  }
  await Promise.all(streams.map(flushed));
  return status;
}
