import { expect } from "vitest";

export type Case = [behaviour: string, source: string, expected: string | RegExp];

export function check(summary: string, expected: string | RegExp): void {
  if (typeof expected === "string") expect(summary).toBe(expected);
  else expect(summary).toMatch(expected);
}
