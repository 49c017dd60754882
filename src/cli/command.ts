import { Option, InvalidArgumentError, type Command } from "commander";
import { formats, type Format } from "../diagnostics/render/report.js";
import { engineNames } from "../engines/engine.js";
import type { Invocation } from "../project/config/invocation.js";

export interface Flags extends Omit<Invocation, "cwd"> {
  readonly format: Format;
  /** What follows the command's name, where it takes paths. */
  readonly paths: readonly string[];
  readonly fix?: boolean;
  readonly offline?: boolean;
  readonly maxWarnings?: number;
}

/** What a file under `commands/` exports. It resolves to the exit status. */
export type Run = (flags: Flags) => Promise<number>;

/** An unset shell variable gives an empty value, which would otherwise mean the working folder. */
function filled(value: string): string {
  if (value === "") throw new InvalidArgumentError("It must not be empty.");
  return value;
}

function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, filled(value)];
}

function wholeNumber(value: string): number {
  if (!/^\d+$/.test(value)) throw new InvalidArgumentError("It must be a whole number, 0 or more.");
  return Number(value);
}

export function addOffline(command: Command): Command {
  return command.option("--offline", "use the snapshot in the output folder in place of the database");
}

export function addMaxWarnings(command: Command): Command {
  return command.option("--max-warnings <n>", "fail on more warnings than this", wholeNumber);
}

export function addCommonFlags(command: Command): Command {
  return command
    .option("-c, --config <file>", "the config file (default: the nearest sqlwright.config.json)", filled)
    .addOption(new Option("--engine <name>", "the kind of database").choices(engineNames))
    .option("--url <url>", "the live database, or env:NAME", filled)
    .option("--schema <paths...>", "DDL files, folders or globs, loaded when there is no URL", collect)
    .option("--queries <paths...>", "query files, folders or globs", collect)
    .option("--out <folder>", "the output folder", filled)
    .addOption(new Option("--format <format>", "how to report").choices(formats).default("text"));
}
