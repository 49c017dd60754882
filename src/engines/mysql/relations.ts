import type { Relation, RelationColumn } from "../../analysis/catalog.js";
import { hasDoubtfulLabels, withExactLabels } from "./exact-labels.js";
import { isAnyOf, quotedName, readByDatabase, tableKey, type Server, type TextRow } from "./server.js";
import { catalogType } from "./types.js";

export interface TableName {
  readonly schema: string;
  readonly name: string;
}

function columnsSql(schema: string, names: readonly string[]): string {
  return `SELECT TABLE_SCHEMA, TABLE_NAME, COLUMN_NAME, COLUMN_TYPE, IS_NULLABLE, EXTRA, ORDINAL_POSITION
    FROM information_schema.COLUMNS WHERE TABLE_SCHEMA = ${schema} AND ${isAnyOf("TABLE_NAME", names)}`;
}

function viewsSql(schema: string, names: readonly string[]): string {
  return `SELECT TABLE_SCHEMA, TABLE_NAME, VIEW_DEFINITION
    FROM information_schema.VIEWS WHERE TABLE_SCHEMA = ${schema} AND ${isAnyOf("TABLE_NAME", names)}`;
}

function triggersSql(schema: string, names: readonly string[]): string {
  return `SELECT EVENT_OBJECT_SCHEMA, EVENT_OBJECT_TABLE FROM information_schema.TRIGGERS
    WHERE EVENT_OBJECT_SCHEMA = ${schema} AND ${isAnyOf("EVENT_OBJECT_TABLE", names)} AND ACTION_TIMING = 'BEFORE'`;
}

/** MariaDB's JSON is LONGTEXT with a check on the column. */
function checksSql(schema: string, names: readonly string[]): string {
  return `SELECT CONSTRAINT_SCHEMA, TABLE_NAME, CHECK_CLAUSE FROM information_schema.CHECK_CONSTRAINTS
    WHERE CONSTRAINT_SCHEMA = ${schema} AND ${isAnyOf("TABLE_NAME", names)} AND CHECK_CLAUSE LIKE 'json_valid%'`;
}

function byTable(server: Server, rows: readonly TextRow[]): Map<string, TextRow[]> {
  const groups = new Map<string, TextRow[]>();
  for (const row of rows) {
    const key = tableKey(server, row[0], row[1]);
    const group = groups.get(key) ?? [];
    groups.set(key, group);
    group.push(row);
  }
  return groups;
}

/** The server writes the check under the session's rules for quoting. */
function isJson(column: string, checks: readonly TextRow[]): boolean {
  const spellings = [quotedName(column), `"${column.replaceAll('"', '""')}"`, column];
  return checks.some(([, , clause]) => spellings.some((name) => clause === `json_valid(${name})`));
}

async function readColumn(
  server: Server,
  row: TextRow,
  checks: readonly TextRow[],
  isView: boolean,
): Promise<RelationColumn> {
  const [schema = "", table = "", name = "", written = "", nullable, extra = ""] = row.map((v) => v ?? "");
  const given = catalogType(written);
  const type = hasDoubtfulLabels(given) ? await withExactLabels(server, [schema, table, name], given) : given;
  return {
    name,
    type: type.kind === "text" && isJson(name, checks) ? catalogType("json") : type,
    // For a view this is only the server's own guess.
    nullable: isView || nullable !== "NO",
    ...(/invisible/i.test(extra) && { hidden: true }),
    ...(/auto_increment/i.test(extra) && { fillsNull: true }),
  };
}

/** Tables and views, in four queries for each database however many are asked for. */
export async function readRelations(
  server: Server,
  names: readonly TableName[],
): Promise<(Relation | undefined)[]> {
  const read = async (sql: typeof columnsSql): Promise<Map<string, TextRow[]>> =>
    byTable(server, await readByDatabase(server, names, sql));
  const [columns, views, triggers, checks] = await Promise.all([
    read(columnsSql),
    read(viewsSql),
    read(triggersSql),
    server.isMariadb ? read(checksSql) : undefined,
  ]);
  return Promise.all(
    names.map(async ({ schema, name }): Promise<Relation | undefined> => {
      const key = tableKey(server, schema, name);
      const rows = columns.get(key)?.toSorted((a, b) => Number(a[6]) - Number(b[6]));
      if (rows === undefined) return undefined;
      // The definition is empty for a user without SHOW VIEW.
      const definition = views.get(key)?.[0]?.[2];
      return {
        schema,
        name: rows[0]?.[1] ?? name,
        columns: await Promise.all(
          rows.map((row) => readColumn(server, row, checks?.get(key) ?? [], views.has(key))),
        ),
        ...(definition && { definition }),
        ...(triggers.has(key) && { intercepted: true }),
      };
    }),
  );
}
