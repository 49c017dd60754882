import { sqlType } from "../../runtime/odbc/binding/codes.js";
import type { Examination } from "../examination.js";
import type { Backend } from "./backend.js";
import { refused, rowsOf, type Connection, type DriverType } from "./connection.js";
import { absentTable } from "./generic/validate.js";

const numberCodes: readonly number[] = [
  sqlType.integer,
  sqlType.smallint,
  sqlType.bigint,
  sqlType.decimal,
  sqlType.numeric,
  sqlType.float,
  sqlType.double,
];
const tablesToTry = 20;

function isNumber(described: DriverType | undefined): boolean {
  return described !== undefined && numberCodes.includes(described.type);
}

/** Asks about tables of the user's until each question has an answer. Without a table, none has. */
async function describes(
  connection: Connection,
  { asksParameters }: Backend,
): Promise<Examination["abilities"]> {
  const { nameQuote, database } = connection.info;
  const quoted = (name: string): string =>
    nameQuote + name.replaceAll(nameQuote || '"', nameQuote + nameQuote) + nameQuote;
  const listed = rowsOf(await connection.catalog("SQLTables", null, null, "%")).filter(
    (row) => row[3] === "TABLE",
  );
  const own = listed.filter(([catalog]) => !catalog || catalog === database);
  const found: { columns?: boolean; parameters?: boolean; nullability?: boolean } = {};
  for (const [, schema, name] of (own.length > 0 ? own : listed).slice(0, tablesToTry)) {
    const table = [schema, name].flatMap((part) => (part ? [quoted(part)] : [])).join(".");
    const all = await connection.prepare(`SELECT * FROM ${table}`);
    if (refused(all)) continue;
    found.nullability ||= all.columns.some(({ nullable }) => nullable === false);
    const number = all.columns.find(isNumber);
    if (number !== undefined && found.columns === undefined) {
      const sum = await connection.prepare(`SELECT COUNT(*) FROM ${table} WHERE ${quoted(number.name)} = ?`, {
        parameters: asksParameters,
      });
      found.columns = !refused(sum) && isNumber(sum.columns[0]);
      found.parameters = !refused(sum) && isNumber(sum.parameters[0]);
    }
    if (found.nullability && found.columns !== undefined) break;
  }
  return found;
}

/** Everything is measured by preparing statements and reading the catalog. */
export async function examine(connection: Connection, backend: Backend): Promise<Examination> {
  const { dbmsName, dbmsVersion, driverName, driverVersion, scrolls } = connection.info;
  const { sourceProbe, profile } = backend;
  const missing = await connection.prepare(`DELETE FROM ${absentTable}`);
  const procedures = await connection.catalog("SQLProcedureColumns", null, null, "sqlwright");
  return {
    server: `${dbmsName} ${dbmsVersion}`.trim(),
    driver: `${driverName} ${driverVersion}`.trim(),
    profile,
    abilities: {
      ...(await describes(connection, backend)),
      deferredPrepare: !refused(missing),
      procedureCatalog: !refused(procedures) && backend.hasRoutines,
      routineSource: sourceProbe !== undefined && rowsOf(await connection.run(sourceProbe)).length > 0,
      scrollableCursors: scrolls,
    },
  };
}
