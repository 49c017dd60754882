import { CommanderError } from "commander";
import { maskPasswords } from "../diagnostics/render/mask-passwords.js";
import { formats, type Format } from "../diagnostics/render/report.js";
import { SetupError } from "../diagnostics/setup-error.js";
import { abortedBy } from "../project/outcome.js";
import { printReport } from "./print-report.js";

/** Read by hand, since the command line may be what failed. */
function requestedFormat(argv: readonly string[]): Format {
  const words = argv.flatMap((word) => (word.startsWith("--format=") ? word.split("=") : word));
  const value = words.findLast((_, index) => words[index - 1] === "--format");
  return formats.find((format) => format === value) ?? "text";
}

function usageError({ code, message }: CommanderError): SetupError {
  const [cause = "", suggestion] = maskPasswords(message)
    .replace(/^error: /, "")
    .split("\n(Did you mean ");
  return new SetupError({
    code: "usage",
    message: code === "commander.help" ? "a command is needed" : cause,
    hint:
      suggestion === undefined
        ? "`sqlwright --help` lists the commands, and `sqlwright <command> --help` their flags"
        : `did you mean ${suggestion.replace(/\)$/, "")}`,
  });
}

/** Reports what no command caught, and gives the exit status. */
export function reportFailure(error: unknown, argv: readonly string[]): number {
  const outcome = abortedBy(error instanceof CommanderError ? usageError(error) : error);
  return printReport(outcome, {
    format: requestedFormat(argv),
    fields: argv[0] === "describe" ? { queries: [] } : {},
  });
}
