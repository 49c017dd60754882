import mysql from "mysql2/promise";
import pg from "pg";
import { expect, test } from "vitest";
import { dialectFacts } from "../../src/analysis/facts/dialect-facts.js";
import type { Nulls, Signature } from "../../src/analysis/facts/signature.js";
import { loadBetterSqlite3 } from "../support/drivers.js";
import { mysqlUrl } from "../support/mysql.js";
import { postgresUrl } from "../support/postgres.js";
import { engines, type EngineName } from "./engines.js";

type Samples = Readonly<Record<string, readonly string[]>>;

/** The first of each kind is harmless, the last is NULL, and those between are awkward. */
const loose: Samples = {
  text: ["'a'", "''", "NULL"],
  integer: ["1", "0", "-3", "NULL"],
  float: ["0.5", "0", "-2.5", "NULL"],
  binary: ["x'61'", "x''", "NULL"],
  json: ["'[1]'", "'null'", "NULL"],
  boolean: ["true", "NULL"],
  date: ["'2020-01-02'", "NULL"],
  timestamp: ["'2020-01-02 03:04:05'", "NULL"],
  any: ["1", "''", "NULL"],
};

const cast = (type: string, values: readonly string[]): string[] =>
  values.map((value) => `(${value})::${type}`);

const typed: Samples = {
  text: cast("text", loose.text ?? []),
  integer: cast("int", loose.integer ?? []),
  float: cast("numeric", loose.float ?? []),
  binary: cast("bytea", ["'a'", "''", "NULL"]),
  json: cast("jsonb", loose.json ?? []),
  boolean: cast("bool", ["true", "NULL"]),
  date: cast("date", ["'2020-01-02'", "'infinity'", "NULL"]),
  timestamp: cast("timestamp", ["'2020-01-02'", "'infinity'", "NULL"]),
  any: ["1", "'{}'::int[]", "NULL::int", "NULL::int[]"],
};

const hasEffects = /sleep|lock|notify|last_insert_id/;

function argumentLists({ parameters }: Signature, samples: Samples): string[][] {
  const lists: string[][] = [[]];
  for (const list of lists) {
    if (list.length >= Math.min(3, Math.max(2, parameters.length + 1))) continue;
    const kind = parameters[Math.min(list.length, parameters.length - 1)] ?? "any";
    lists.push(...(samples[kind] ?? samples.any ?? []).map((value) => [...list, value]));
  }
  return lists;
}

/** Whether the facts say that the result is NULL; undefined where they leave it open. */
function claim(nulls: Nulls, given: readonly boolean[]): boolean | undefined {
  const [first = false] = given;
  const some = given.includes(true);
  const claims: Partial<Record<Nulls, boolean | undefined>> = {
    never: false,
    strict: some,
    first: given[0],
    all: !given.includes(false),
    leading: first || (some ? undefined : given[0]),
    lax: some ? undefined : false,
    unsure: first || undefined,
    sized: first || undefined,
    moment: given.slice(0, 2).includes(true) || undefined,
    maybe: undefined,
  };
  return nulls in claims ? claims[nulls] : some || undefined;
}

interface Connection {
  /** Undefined where the server refuses. */
  isNull(expression: string): Promise<boolean | undefined>;
  close(): unknown;
}

async function connect(engine: EngineName): Promise<Connection> {
  const over = (run: (sql: string) => unknown, close: () => unknown): Connection => ({
    close,
    async isNull(expression) {
      try {
        return Boolean(await run(`SELECT ${expression} IS NULL AS v`));
      } catch {
        return undefined;
      }
    },
  });
  if (engine === "sqlite") {
    const database = new (loadBetterSqlite3())(":memory:");
    return over(
      (sql) => database.prepare(sql).pluck().get(),
      () => database.close(),
    );
  }
  if (engine === "mysql") {
    const connection = await mysql.createConnection(mysqlUrl());
    return over(
      async (sql) => (await connection.query<any[]>(sql))[0][0].v,
      () => connection.end(),
    );
  }
  const client = new pg.Client(postgresUrl());
  await client.connect();
  return over(
    async (sql) => (await client.query(sql)).rows[0].v,
    () => client.end(),
  );
}

test.each(engines)(
  "on %s, built-in functions give NULL when the facts say so",
  async (engine) => {
    const connection = await connect(engine);
    const wrong: string[] = [];
    const checked = new Set<string>();
    const functions = [...dialectFacts[engine].functions].filter(([name]) => !hasEffects.test(name));
    for (const [name, signature] of functions) {
      for (const list of argumentLists(signature, engine === "postgres" ? typed : loose)) {
        const claimed = claim(
          signature.nulls,
          list.map((value) => value.includes("NULL")),
        );
        const call = `${name}(${list.join(", ")})`;
        const found = claimed === undefined ? undefined : await connection.isNull(call);
        if (found !== undefined) checked.add(name);
        if (found !== undefined && found !== claimed) wrong.push(`${call} is ${found ? "" : "not "}NULL`);
      }
    }
    await connection.close();
    expect(wrong).toEqual([]);
    expect(checked.size / functions.length).toBeGreaterThan(0.5);
  },
  120_000,
);
