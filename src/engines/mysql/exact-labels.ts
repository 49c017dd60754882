import type { SqlType } from "../../analysis/sql-type.js";
import { SetupError } from "../../diagnostics/setup-error.js";
import { quotedName, type Server } from "./server.js";

/** MariaDB can declare a variable of a column's type, and a number stored in it reads as its label. */
async function readLabels(
  server: Server,
  path: readonly string[],
  values: readonly bigint[],
): Promise<string[] | undefined> {
  if (!server.isMariadb) return undefined;
  const type = `TYPE OF ${path.map(quotedName).join(".")}`;
  const declarations = values.map((value, at) => `DECLARE v${at} ${type} DEFAULT ${value};`).join(" ");
  const variables = values.map((_, at) => `v${at}`).join(", ");
  try {
    const [row] = await server.read(`BEGIN NOT ATOMIC ${declarations} SELECT ${variables}; END`);
    return row?.map((label) => label ?? "");
  } catch (error) {
    if (error instanceof SetupError) throw error;
    return undefined;
  }
}

/** `information_schema` writes `?` for each character past U+FFFF, so a label with one may be another. */
export function hasDoubtfulLabels(type: SqlType): boolean {
  return "labels" in type && type.labels.some((label) => label.includes("?"));
}

/** A column's type with its true labels, or plain text where they cannot be learnt. */
export async function withExactLabels(
  server: Server,
  path: readonly string[],
  type: SqlType,
): Promise<SqlType> {
  if (!("labels" in type)) return type;
  const values = type.labels.map((_, at) => (type.kind === "set" ? 1n << BigInt(at) : BigInt(at + 1)));
  const labels = await readLabels(server, path, values);
  return labels === undefined ? { kind: "text", name: type.name } : { ...type, labels };
}
