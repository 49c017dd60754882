import type { Direction } from "../../syntax/query.js";
import type { Routine, RoutineParameter } from "../routines/routine.js";
import type { TableName } from "./relations.js";
import { dialectOf, isAnyOf, readByDatabase, tableKey, type Server, type TextRow } from "./server.js";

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
      DTD_IDENTIFIER
    FROM information_schema.PARAMETERS WHERE SPECIFIC_SCHEMA = ${schema} AND ${isAnyOf("SPECIFIC_NAME", names)}`;
}

/** A routine's own name is never case-sensitive. */
function routineKey(server: Server, schema: TextRow[0] | undefined, name: TextRow[0] | undefined): string {
  return tableKey(server, schema, name?.toLowerCase());
}

function readParameter([, , , , name, mode, type]: TextRow): RoutineParameter {
  return { name: name ?? "", direction: (mode ?? "in").toLowerCase() as Direction, type: type ?? "" };
}

function readRoutine([schema, name, type, source, sqlMode]: TextRow, all: readonly TextRow[]): StoredRoutine {
  const rows = all.filter((row) => row[2] === type).sort((a, b) => Number(a[3]) - Number(b[3]));
  const kind = type === "PROCEDURE" ? "procedure" : type === "FUNCTION" ? "function" : "package";
  return {
    schema: schema ?? "",
    name: name ?? "",
    kind,
    parameters: rows.filter((row) => row[3] !== "0").map(readParameter),
    returns: rows.find((row) => row[3] === "0")?.[6] ?? undefined,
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
  return names.map(({ schema, name }) => {
    const rows = found.get(routineKey(server, schema, name));
    return rows?.routines.map((row) => readRoutine(row, rows.parameters)) ?? [];
  });
}
