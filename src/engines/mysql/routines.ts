import { SetupError } from "../../diagnostics/setup-error.js";
import { isKeyword, isName, unquoteIdentifier } from "../../syntax/lexer.js";
import type { Direction } from "../../syntax/query.js";
import type { Routine } from "../routines/routine.js";
import { closing, tokensOf } from "../routines/tokens.js";
import { hasDoubtfulLabels } from "./exact-labels.js";
import type { TableName } from "./relations.js";
import {
  dialectOf,
  isAnyOf,
  literal,
  quotedName,
  readByDatabase,
  tableKey,
  type Server,
  type TextRow,
} from "./server.js";
import { catalogType } from "./types.js";

export interface StoredRoutine extends Routine {
  /** `package` is MariaDB's, whose routines the catalog does not list. */
  readonly kind: "procedure" | "function" | "package";
  /** A function's type. */
  readonly returns: string | undefined;
  /** The mode that it was created in, and runs in. */
  readonly sqlMode: string;
}

function routinesSql(schema: string, names: readonly string[]): string {
  return `SELECT ROUTINE_SCHEMA, ROUTINE_NAME, ROUTINE_TYPE, ROUTINE_DEFINITION, SQL_MODE
    FROM information_schema.ROUTINES WHERE ROUTINE_SCHEMA = ${schema} AND ${isAnyOf("ROUTINE_NAME", names)}`;
}

function parametersSql(schema: string, names: readonly string[]): string {
  return `SELECT SPECIFIC_SCHEMA, SPECIFIC_NAME, ROUTINE_TYPE, ORDINAL_POSITION, PARAMETER_NAME, PARAMETER_MODE,
      DTD_IDENTIFIER, COLLATION_NAME
    FROM information_schema.PARAMETERS WHERE SPECIFIC_SCHEMA = ${schema} AND ${isAnyOf("SPECIFIC_NAME", names)}`;
}

/** A routine's own name is never case-sensitive. */
function routineKey(server: Server, schema: TextRow[0] | undefined, name: TextRow[0] | undefined): string {
  return tableKey(server, schema, name?.toLowerCase());
}

/** MariaDB lists a JSON parameter as this type. */
function mayBeJson([, , , , , , type, collation]: TextRow): boolean {
  return type === "longtext" && collation === "utf8mb4_bin";
}

/** Their names in lower case. Only the routine's own text tells, and it keeps no trace of `RETURNS JSON`. */
async function jsonParameters(
  server: Server,
  [schema, name, type, , sqlMode]: TextRow,
): Promise<Set<string>> {
  const rows = await server
    .read(`SHOW CREATE ${type} ${quotedName(schema ?? "")}.${quotedName(name ?? "")}`)
    .catch((error: unknown): TextRow[] => {
      if (error instanceof SetupError) throw error;
      return [];
    });
  const tokens = tokensOf(rows[0]?.[2] ?? "", dialectOf(sqlMode ?? ""));
  const end = closing(
    tokens,
    tokens.findIndex(({ text }) => text === "("),
  );
  const names = tokens.slice(0, end).filter((_, at) => isKeyword(tokens[at + 1], "JSON"));
  return new Set(names.map((token) => unquoteIdentifier(token).toLowerCase()));
}

/** MariaDB lists `t.c%TYPE` and `TYPE OF t.c` as they are written. */
async function anchoredType(server: Server, home: string, type: string): Promise<string> {
  const written = /^TYPE OF (.+)$|^(.+)%TYPE$/s.exec(type)?.slice(1).find(Boolean);
  const parts = tokensOf(written ?? "", dialectOf("ANSI_QUOTES"))
    .filter(isName)
    .map(unquoteIdentifier);
  const [column, table, schema = home] = parts.toReversed();
  if (column === undefined || table === undefined) return type;
  const [row] = await server.read(`SELECT COLUMN_TYPE FROM information_schema.COLUMNS
    WHERE TABLE_SCHEMA = ${literal(schema)} AND TABLE_NAME = ${literal(table)} AND COLUMN_NAME = ${literal(column)}`);
  return row?.[0] ?? type;
}

async function typeOf(
  server: Server,
  [schema, , , , name, , listed]: TextRow,
  json: ReadonlySet<string> | undefined,
): Promise<string> {
  if (name && json?.has(name.toLowerCase())) return "json";
  const type = await anchoredType(server, schema ?? "", listed ?? "varchar");
  return hasDoubtfulLabels(catalogType(type)) ? "varchar" : type;
}

async function readRoutine(
  server: Server,
  routine: TextRow,
  all: readonly TextRow[],
): Promise<StoredRoutine> {
  const [schema, name, type, source, sqlMode] = routine;
  const rows = all.filter((row) => row[2] === type).sort((a, b) => Number(a[3]) - Number(b[3]));
  const kind = type === "PROCEDURE" ? "procedure" : type === "FUNCTION" ? "function" : "package";
  const json = server.isMariadb && rows.some(mayBeJson) ? await jsonParameters(server, routine) : undefined;
  const result = rows.find((row) => row[3] === "0");
  return {
    schema: schema ?? "",
    name: name ?? "",
    kind,
    parameters: await Promise.all(
      rows
        .filter((row) => row[3] !== "0")
        .map(async (row) => ({
          name: row[4] ?? "",
          direction: (row[5] ?? "in").toLowerCase() as Direction,
          type: await typeOf(server, row, json),
        })),
    ),
    returns: result && (await typeOf(server, result, json)),
    // Hidden from a user who neither defined it nor may read the system tables.
    source: source || undefined,
    sqlMode: sqlMode ?? "",
    dialect: dialectOf(sqlMode ?? ""),
    ...(kind === "function" && { maxSets: 0 }),
  };
}

/** For each name, the procedure, function and package that have it. There are no overloads. */
export async function readRoutines(server: Server, names: readonly TableName[]): Promise<StoredRoutine[][]> {
  const [routines, parameters] = await Promise.all([
    readByDatabase(server, names, routinesSql),
    readByDatabase(server, names, parametersSql),
  ]);
  const found = new Map<string, { routines: TextRow[]; parameters: TextRow[] }>(
    names.map(({ schema, name }) => [routineKey(server, schema, name), { routines: [], parameters: [] }]),
  );
  for (const row of routines) found.get(routineKey(server, row[0], row[1]))?.routines.push(row);
  for (const row of parameters) found.get(routineKey(server, row[0], row[1]))?.parameters.push(row);
  return Promise.all(
    names.map(({ schema, name }) => {
      const rows = found.get(routineKey(server, schema, name));
      return Promise.all(rows?.routines.map((row) => readRoutine(server, row, rows.parameters)) ?? []);
    }),
  );
}
