import { describe, expect, test } from "vitest";
import { readCases, runCases, signatureText } from "./cases.js";
import { canRun } from "./database.js";
import { engines } from "./engines.js";
import type { Observation } from "./observe.js";

/** With more sets of data, the labels are also checked: every column marked `?` must be seen to hold NULL. */
const isLong = process.env.SQLWRIGHT_PROOF_QUERIES !== undefined;

function marks(
  { query }: Observation,
  isNullable: (field: { key: string; nullable: boolean }) => boolean,
): string {
  return (
    query.signature?.rows[0]?.fields.map((field) => (isNullable(field) ? "?" : "!")).join("") ?? "refused"
  );
}

function bySql(
  observations: readonly Observation[],
  text: (seen: Observation) => string,
): Map<string, string> {
  return new Map(observations.map((seen) => [seen.query.sql, seen.fault ?? text(seen)]));
}

describe.each(engines)("on %s", (engine) => {
  test.skipIf(!canRun(engine))(
    "each hard case has the nullable columns that it is known to have",
    async () => {
      const cases = readCases("nullability.txt", engine);
      const unproven = (mark: string) =>
        new Map([...cases].map(([sql, label]) => [sql, label.replaceAll("~", mark)]));
      const observations = await runCases(engine, [...cases.keys()], isLong ? 60 : 3);
      expect(cases.size).toBeGreaterThan(100);
      expect(bySql(observations, (seen) => marks(seen, ({ nullable }) => nullable))).toEqual(unproven("?"));
      if (!isLong) return;
      expect(bySql(observations, (seen) => marks(seen, ({ key }) => seen.nulls.has(key)))).toEqual(
        unproven("!"),
      );
    },
  );

  test.skipIf(!canRun(engine))("parameters, single rows and JSON are typed as they arrive", async () => {
    const cases = readCases("signatures.txt", engine);
    const observations = await runCases(engine, [...cases.keys()], 6);
    expect(cases.size).toBeGreaterThan(50);
    const text = (seen: Observation) =>
      seen.query.signature && seen.runs === 0 ? "never ran" : signatureText(seen);
    expect(bySql(observations, text)).toEqual(cases);
  });
});
