import { createHash } from "node:crypto";
import type { Session } from "./session.js";

const lastingSchemas = "SELECT oid FROM pg_catalog.pg_namespace WHERE nspname !~ '^pg_(toast_)?temp_'";
const temporaryRelations = "SELECT oid FROM pg_catalog.pg_class WHERE relpersistence = 't'";

/** Other sessions' temporary tables come and go without changing any description. */
const watched = [
  `pg_namespace WHERE oid IN (${lastingSchemas})`,
  "pg_class WHERE relpersistence <> 't'",
  `pg_attribute WHERE attrelid NOT IN (${temporaryRelations})`,
  `pg_attrdef WHERE adrelid NOT IN (${temporaryRelations})`,
  `pg_constraint WHERE conrelid NOT IN (${temporaryRelations})`,
  `pg_index WHERE indrelid NOT IN (${temporaryRelations})`,
  `pg_type WHERE typnamespace IN (${lastingSchemas})`,
  "pg_enum",
  "pg_proc",
  "pg_rewrite",
  "pg_trigger",
  "pg_inherits",
  "pg_operator",
  "pg_cast",
];

// DDL deletes a catalog row or writes one under a new transaction id, which changes a count or a sum.
const summary = watched
  .map(
    (rows, place) =>
      `SELECT ${place} AS place, count(*), sum(xmin::text::int8)::text FROM pg_catalog.${rows}`,
  )
  .join(" UNION ALL ");

export async function schemaVersion(session: Session): Promise<string> {
  const rows = await session.read(`${summary} ORDER BY place`);
  return createHash("sha256").update(JSON.stringify(rows)).digest("hex").slice(0, 32);
}
