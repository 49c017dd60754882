import path from "node:path";
import { diagnose, hasErrors, type Diagnostic } from "../diagnostics/diagnostic.js";
import { maskPasswords } from "../diagnostics/render/mask-passwords.js";
import { SetupError } from "../diagnostics/setup-error.js";
import { compareText, relativePath } from "./files/paths.js";

/** How a run ended. Paths are relative to the working folder. */
export interface Outcome {
  readonly diagnostics: readonly Diagnostic[];
  /** A fault of usage, configuration or connection cut the run short. */
  readonly aborted: boolean;
}

export function exitStatus({ aborted, diagnostics }: Outcome): 0 | 1 | 2 {
  return aborted ? 2 : hasErrors(diagnostics) ? 1 : 0;
}

/** Several faults of the setup, found together. */
class SetupErrors extends SetupError {
  readonly diagnostics: readonly Diagnostic[];

  constructor(first: Diagnostic, others: readonly Diagnostic[]) {
    super(first);
    this.diagnostics = [first, ...others];
  }
}

export function throwIfAny([first, ...others]: readonly Diagnostic[]): void {
  if (first !== undefined) throw new SetupErrors(first, others);
}

/** A URL that is given where a path or a name belongs is quoted as one. */
function withoutPasswords(diagnostic: Diagnostic): Diagnostic {
  const { message, file } = diagnostic;
  return {
    ...diagnostic,
    message: maskPasswords(message),
    ...(file === undefined ? {} : { file: maskPasswords(file) }),
  };
}

export function abortedBy(error: unknown): Outcome {
  return { diagnostics: diagnosticsOf(error).map(withoutPasswords), aborted: true };
}

function diagnosticsOf(error: unknown): readonly Diagnostic[] {
  if (error instanceof SetupErrors) return error.diagnostics;
  if (error instanceof SetupError) return [error.diagnostic];
  const stack = process.env["SQLWRIGHT_DEBUG"] && error instanceof Error ? error.stack : undefined;
  return [
    diagnose({
      code: "internal-error",
      message: stack ?? String(error),
      hint: "this is a fault in sqlwright; please report it, with the stack that SQLWRIGHT_DEBUG=1 prints",
    }),
  ];
}

/** Makes paths that are relative to `from` relative to `to`. */
export function rebase(diagnostic: Diagnostic, from: string, to: string): Diagnostic {
  const move = (file: string): string => relativePath(to, path.resolve(from, file));
  const { file, related } = diagnostic;
  return {
    ...diagnostic,
    ...(file === undefined ? {} : { file: move(file) }),
    ...(related === undefined
      ? {}
      : { related: related.map((place) => ({ ...place, file: move(place.file) })) }),
  };
}

/** By file and position, each once: projects may share a file, or a server that is down. */
export function sortDiagnostics(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const distinct = new Map(diagnostics.map((diagnostic) => [JSON.stringify(diagnostic), diagnostic]));
  return [...distinct.values()].sort(
    (a, b) =>
      compareText(a.file ?? "", b.file ?? "") ||
      (a.line ?? 0) - (b.line ?? 0) ||
      (a.column ?? 0) - (b.column ?? 0),
  );
}
