import type { Diagnostic } from "../diagnostic.js";

export const formats = ["text", "json", "github", "sarif"] as const;

export type Format = (typeof formats)[number];

export function count(amount: number, singular: string, plural = `${singular}s`): string {
  return `${amount} ${amount === 1 ? singular : plural}`;
}

/** Such as "2 errors, 1 warning"; empty when there are none. */
export function tally(diagnostics: readonly Diagnostic[]): string {
  return (["error", "warning"] as const)
    .flatMap((severity) => {
      const amount = diagnostics.filter((diagnostic) => diagnostic.severity === severity).length;
      return amount === 0 ? [] : [count(amount, severity)];
    })
    .join(", ");
}
