import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { has } from "../support/has.js";
import { describeAll, engines, isValidHere, type EngineName } from "./engines.js";

interface Case {
  readonly sql: string;
  /** True where a NULL was seen when the query ran on random data. */
  readonly nullable: Partial<Record<EngineName, Record<string, boolean>>>;
}

const read = (name: string): string => readFileSync(new URL(name, import.meta.url), "utf8");
const cases = read("nullability.jsonl")
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line) as Case);

test.each(engines.filter((engine) => engine === "sqlite" || has(engine)))(
  "on %s, exactly the columns that were seen to hold NULL are nullable",
  async (engine) => {
    const own = cases.filter(({ sql, nullable }) => nullable[engine] !== undefined && isValidHere(sql));
    const described = await describeAll(
      engine,
      read("schema.sql"),
      own.map(({ sql }) => sql),
    );
    const found = described.map(({ columns }, at) => ({
      sql: own[at]?.sql,
      nullable: columns && Object.fromEntries(columns.map(({ name, nullable }) => [name, nullable])),
    }));
    expect(own.length).toBeGreaterThan(50);
    expect(found).toEqual(own.map(({ sql, nullable }) => ({ sql, nullable: nullable[engine] })));
  },
  120_000,
);
