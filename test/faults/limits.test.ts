import { describe, expect, test } from "vitest";
import { query, schema } from "../cli/clinic.js";
import { projectWith, runLimited, times } from "./support.js";

const joined = (count: number, make: (index: number) => string, separator = " ") =>
  times(count, make).join(separator);
const filters = (count: number) => joined(count, (at) => `/* @if p${at} */ AND id > :p${at} /* @end */`);
const numbers = (count: number) => `${"1,".repeat(count)}1`;

/** Under a cap on memory and on processor time, which a busy machine does not use up. */
async function runCapped(args: string[], files: Record<string, string>) {
  const project = projectWith(args[0] === "lint" ? {} : { engine: "sqlite", schema: "schema.sql" }, {
    "schema.sql": schema,
    ...files,
  });
  const { status, stdout, stderr } = await runLimited(project, "-t 60", [...args, "--format", "json"]);
  expect(stderr).toBe("");
  const found = JSON.parse(stdout).diagnostics.map(({ file, code }: any) => `${file} ${code}`);
  return { status, found };
}

describe.skipIf(process.platform === "win32")("limits", () => {
  test("each file past a limit is named, and nothing crashes", async () => {
    const { status, found } = await runCapped(["generate"], {
      "sql/blocks.sql": query(
        "Q",
        `SELECT id FROM pet WHERE id = :p ${"/* @if p */ ".repeat(5000)}${"/* @end */ ".repeat(5000)}`,
      ),
      "sql/brackets.sql": query("Q", `SELECT ${"(".repeat(50_000)}id${")".repeat(50_000)} FROM pet`),
      "sql/long-variants.sql": query(
        "Q",
        `SELECT id FROM pet WHERE id IN (${numbers(50_000)}) ${filters(12)}`,
      ),
      "sql/tokens.sql": query("Q", `SELECT id FROM pet WHERE id IN (${numbers(20_000_000)})`),
      "sql/variants.sql": query("Q", `SELECT id FROM pet WHERE id > 0 ${filters(1000)}`),
    });
    expect(found).toEqual([
      "sql/blocks.sql unbalanced-block",
      "sql/brackets.sql cautious-types",
      "sql/long-variants.sql too-many-variants",
      "sql/tokens.sql too-large",
      "sql/variants.sql too-many-variants",
    ]);
    expect(status).toBe(1);
  });

  test("lint skips a dump of too many tokens, and reads one whose data is in COPY", async () => {
    const { found } = await runCapped(["lint", "dumps"], {
      "dumps/copy.sql": `COPY pet FROM stdin;\n${"1\tPook\n".repeat(500_000)}\\.\nSELECT 1 FROM pet WHERE id = NULL;`,
      "dumps/inserts.sql": "INSERT INTO pet VALUES (1, 'Pook');\n".repeat(200_000),
    });
    expect(found).toEqual(["dumps/copy.sql null-comparison", "dumps/inserts.sql too-large"]);
  });

  test("large queries below the limits generate", async () => {
    const chain = (at: number, from: string) =>
      `SELECT id, coalesce(name, '') AS name FROM ${at === 0 ? "pet" : from + (at - 1)}`;
    const outcome = await runCapped(["generate"], {
      "schema.sql":
        schema +
        joined(50, (at) => `CREATE VIEW v${at} AS SELECT id, name FROM ${at === 0 ? "pet" : `v${at - 1}`};`),
      "sql/columns.sql": query("Q", `SELECT ${joined(1500, (at) => `id + ${at} AS c${at}`, ", ")} FROM pet`),
      "sql/ctes.sql": query(
        "Q",
        `WITH ${joined(50, (at) => `c${at} AS (${chain(at, "c")})`, ", ")} SELECT * FROM c49`,
      ),
      "sql/joins.sql": query(
        "Q",
        `SELECT t60.name FROM pet t0 ${joined(60, (at) => `LEFT JOIN pet t${at + 1} ON t${at + 1}.id = t${at}.id`)}`,
      ),
      "sql/literal.sql": query("Q", `SELECT '${"text ".repeat(400_000)}' AS said`),
      "sql/parameters.sql": query(
        "Q",
        `SELECT id FROM pet WHERE id IN (${joined(5000, (at) => `:p${at}`, ", ")})`,
      ),
      "sql/positional.sql": query("Q", `SELECT id FROM pet WHERE id IN (${joined(5000, () => "?", ", ")})`),
      "sql/queries.sql": joined(1000, (at) => query(`Q${at}`), ""),
      "sql/views.sql": query("Q", "SELECT * FROM v49"),
    });
    expect(outcome).toEqual({ status: 0, found: [] });
  });
});
