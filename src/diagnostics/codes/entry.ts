export type Severity = "error" | "warning" | "note";

export interface CodeEntry {
  readonly severity: Severity;
  /** A rule that is silent until `lint.rules` gives it a level. */
  readonly offByDefault?: true;
  /** An error about what the database lacks, which `@allow` can silence as it does a warning. */
  readonly allowable?: true;
  /** The situation and the way out, in a sentence or two. `docs/diagnostics.md` is written from these. */
  readonly summary: string;
}

export type CodeTable = Readonly<Record<string, CodeEntry>>;
