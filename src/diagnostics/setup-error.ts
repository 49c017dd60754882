import { diagnose, type Diagnostic, type Finding } from "./diagnostic.js";

/** A fault of usage, configuration or connection: the run cannot go on, and exits with status 2. */
export class SetupError extends Error {
  override readonly name = "SetupError";
  readonly diagnostic: Diagnostic;

  constructor(finding: Finding | Diagnostic) {
    super(finding.message);
    this.diagnostic = "severity" in finding ? finding : diagnose(finding);
  }
}
