import type { SqlType } from "../../analysis/sql-type.js";
import type { RoutineHost } from "./routine.js";

const standardNames: Readonly<Partial<Record<SqlType["kind"], readonly string[]>>> = {
  integer: ["INTEGER"],
  float: ["DOUBLE PRECISION", "FLOAT"],
  bigint: ["BIGINT"],
  decimal: ["DECIMAL(31,10)"],
  boolean: ["BOOLEAN", "BIT"],
  date: ["DATE"],
  time: ["TIME"],
  timestamp: ["TIMESTAMP", "DATETIME2"],
  instant: ["TIMESTAMP WITH TIME ZONE"],
  char: ["CHAR(255)"],
  binary: ["BLOB", "VARBINARY(4000)"],
  json: ["JSON"],
};

/** A spelling that the engine reads back as a type of the same kind. */
export async function typeText(host: RoutineHost, type: SqlType): Promise<string> {
  const labels =
    "labels" in type ? type.labels.map((label) => `'${label.replaceAll("'", "''")}'`) : undefined;
  const own =
    host.typeText?.(type) ??
    (labels && type.name.toLowerCase() === type.kind ? `${type.name}(${labels.join(", ")})` : type.name);
  const quoted = (name: string): string =>
    name.replace(/[^.[\]]+/g, (part) => `"${part.replaceAll('"', '""')}"`);
  const isOwn = (found: SqlType | undefined): boolean =>
    found?.kind === type.kind && (!labels || found.name === type.name);
  if (isOwn((await host.resolveTypes([own]))[0])) return own;
  const aliases = type.aliases ?? [];
  const others = [
    ...aliases.slice(0, 1).flatMap((alias) => [alias, quoted(alias)]),
    ...(standardNames[type.kind] ?? []),
  ];
  const found = others.length === 0 ? [] : await host.resolveTypes(others);
  return others[found.findIndex(isOwn)] ?? "VARCHAR(4000)";
}
