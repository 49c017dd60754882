import { createHash } from "node:crypto";
import type { Server } from "./server.js";

/** For each part of the schema: its table in `information_schema`, the column that names the database, and the rest. */
const parts = [
  ["COLUMNS", "TABLE_SCHEMA", "TABLE_NAME, COLUMN_NAME, ORDINAL_POSITION, COLUMN_TYPE, IS_NULLABLE, EXTRA"],
  ["VIEWS", "TABLE_SCHEMA", "TABLE_NAME, VIEW_DEFINITION"],
  ["TRIGGERS", "EVENT_OBJECT_SCHEMA", "EVENT_OBJECT_TABLE, ACTION_TIMING"],
  ["ROUTINES", "ROUTINE_SCHEMA", "ROUTINE_NAME, ROUTINE_DEFINITION, SQL_MODE"],
  [
    "PARAMETERS",
    "SPECIFIC_SCHEMA",
    "SPECIFIC_NAME, ORDINAL_POSITION, PARAMETER_NAME, PARAMETER_MODE, DTD_IDENTIFIER",
  ],
] as const;

/** Covers the selected database. The server sums a checksum of each row, so only a few numbers travel. */
export async function schemaVersion(server: Server): Promise<string> {
  const sums = await Promise.all(
    parts.map(([table, database, columns]) =>
      server.read(
        `SELECT COUNT(*), SUM(CRC32(CONCAT_WS(',', ${columns.replace(/\w+/g, "CAST($& AS BINARY)")})))
        FROM information_schema.${table} WHERE ${database} = DATABASE()`,
      ),
    ),
  );
  return createHash("sha256").update(JSON.stringify(sums)).digest("hex");
}
