import type { Diagnostic, Location } from "../diagnostic.js";

function placeOf({ file, line, column, endLine, endColumn }: Partial<Location>): object {
  return { file, line, column, endLine, endColumn };
}

/** The entries of a JSON report's `diagnostics`. */
export function jsonDiagnostics(diagnostics: readonly Diagnostic[]): object[] {
  return diagnostics.map((diagnostic) => ({
    code: diagnostic.code,
    severity: diagnostic.severity,
    message: diagnostic.message,
    hint: diagnostic.hint,
    ...placeOf(diagnostic),
    related: diagnostic.related?.map((place) => ({ message: place.message, ...placeOf(place) })),
  }));
}
