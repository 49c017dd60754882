import { readFileSync } from "node:fs";
import { reportQuery, type ValueReport } from "../../src/emit/report.js";
import { orNull } from "../../src/emit/value-types.js";
import { onMysql8 } from "../support/mysql.js";
import { sampleContents } from "./contents.js";
import { openDatabase } from "./database.js";
import { isValidHere, type EngineName } from "./engines.js";
import { generateFunctions } from "./generate-functions.js";
import { type Observation, observe } from "./observe.js";

const read = (name: string): string => readFileSync(new URL(name, import.meta.url), "utf8");

/**
 * A query stands on one line. Each indented line below it gives engines, by their initials, and what they expect.
 * A last line for `8` says where MySQL differs from MariaDB; `-` means that it refuses the query.
 */
export function readCases(file: string, engine: EngineName): Map<string, string> {
  const cases = new Map<string, string>();
  let sql = "";
  for (const line of read(file).split(/\r?\n/)) {
    const [, initials, expected = ""] = /^ +([pms8]+): (.*)$/.exec(line) ?? [];
    if (initials === undefined) sql = line;
    else if (initials.includes(engine.charAt(0)) || (onMysql8 && initials === "8")) cases.set(sql, expected);
  }
  return new Map([...cases].filter(([query, expected]) => expected !== "-" && isValidHere(query)));
}

/** Generates the queries on schema.sql, and runs them on so many sets of data. */
export async function runCases(
  engine: EngineName,
  queries: readonly string[],
  runs: number,
): Promise<Observation[]> {
  const database = await openDatabase(engine);
  try {
    await database.run(read("schema.sql"));
    return await observe(database, await generateFunctions(database, queries), sampleContents(runs));
  } finally {
    await database.drop();
  }
}

/** As in `(id: number) => one (name: string | null)`. */
export function signatureText({ query: { signature, diagnostics } }: Observation): string {
  if (signature === undefined) return `error ${diagnostics[0]?.code}`;
  const list = (values: readonly ValueReport[]): string =>
    `(${values.map(({ key, tsType, nullable }) => `${key}: ${orNull(tsType, nullable)}`).join(", ")})`;
  const { params, sets } = reportQuery(signature);
  const count = signature.statements[0]?.singleRow === true ? "one " : "";
  return `${list(params)}${sets[0] === undefined ? "" : ` => ${count}${list(sets[0].columns)}`}`;
}
