import { codes } from "../codes.js";
import type { Diagnostic, Location } from "../diagnostic.js";

function physicalLocation(file: string, { line, column, endLine, endColumn }: Partial<Location>): object {
  return {
    artifactLocation: { uri: file.split("/").map(encodeURIComponent).join("/") },
    region: line === undefined ? undefined : { startLine: line, startColumn: column, endLine, endColumn },
  };
}

function result(diagnostic: Diagnostic, ruleIndex: number): object {
  const { code, severity, message, hint, file, related } = diagnostic;
  return {
    ruleId: code,
    ruleIndex,
    level: severity,
    message: { text: hint === undefined ? message : `${message}\n${hint}` },
    locations: file === undefined ? [] : [{ physicalLocation: physicalLocation(file, diagnostic) }],
    relatedLocations: related?.map((place, id) => ({
      id,
      message: { text: place.message },
      physicalLocation: physicalLocation(place.file, place),
    })),
  };
}

/** A SARIF 2.1.0 log. */
export function sarifLog(diagnostics: readonly Diagnostic[], version: string): object {
  const used = [...new Set(diagnostics.map((diagnostic) => diagnostic.code))].sort();
  const rules = used.map((id) => ({
    id,
    shortDescription: { text: codes[id].summary },
    defaultConfiguration: { level: codes[id].severity },
  }));
  return {
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [
      {
        tool: { driver: { name: "sqlwright", version, rules } },
        columnKind: "unicodeCodePoints",
        results: diagnostics.map((diagnostic) => result(diagnostic, used.indexOf(diagnostic.code))),
      },
    ],
  };
}
