import {
  odbcFunction,
  SQLBindParameter,
  SQLSetStmtAttr,
  textFunction,
  type OdbcFunction,
} from "../../runtime/odbc/binding/functions.js";
import { direction, sqlType } from "../../runtime/odbc/binding/codes.js";
import { terminatedText } from "../../runtime/odbc/binding/encoding.js";
import type { Link } from "../../runtime/odbc/binding/link.js";
import { Memory } from "../../runtime/odbc/binding/memory.js";
import { OdbcError } from "../../runtime/odbc/binding/odbc-error.js";
import type { Statement } from "../../runtime/odbc/binding/statement.js";
import type {
  Asks,
  CatalogCall,
  DriverColumn,
  DriverInfo,
  DriverType,
  Prepared,
  Result,
} from "./connection.js";

const SQLNumParams = odbcFunction("SQLNumParams", "pointer");
const SQLDescribeParam = odbcFunction(
  "SQLDescribeParam",
  "short",
  "pointer",
  "pointer",
  "pointer",
  "pointer",
);
const SQLColAttribute = textFunction(
  "SQLColAttribute",
  "short",
  "short",
  "pointer",
  "short",
  "pointer",
  "pointer",
);

function catalogFunction(name: CatalogCall, texts: number): OdbcFunction {
  return textFunction(name, ...Array.from({ length: texts }, () => ["pointer", "short"] as const).flat());
}

/** Each with what follows the catalog, schema and name: the table types, or the pattern of the columns. */
const catalogCalls: Readonly<Record<CatalogCall, readonly [OdbcFunction, ...(string | null)[]]>> = {
  SQLTables: [catalogFunction("SQLTables", 4), null],
  SQLColumns: [catalogFunction("SQLColumns", 4), "%"],
  SQLProcedures: [catalogFunction("SQLProcedures", 3)],
  SQLProcedureColumns: [catalogFunction("SQLProcedureColumns", 4), "%"],
};

// Numbers from sql.h and sqlext.h.
const field = {
  unsigned: 8,
  autoIncrement: 11,
  typeName: 14,
  schema: 16,
  catalog: 17,
  column: 22,
  table: 23,
};
const info = {
  driverVersion: 7,
  escape: 14,
  database: 16,
  dbmsVersion: 18,
  nameCase: 28,
  quote: 29,
  scroll: 44,
  user: 47,
};
const upperCase = 1;
const forwardOnly = 1;
const unknownState = /^(?:IM001|HYC00|S1C00)$/;

export function readInfo(link: Link): DriverInfo {
  const text = (type: number): string => {
    try {
      return link.infoText(type).trim();
    } catch (error) {
      if (error instanceof OdbcError) return "";
      throw error;
    }
  };
  return {
    dbmsName: link.dbmsName,
    driverName: link.driverName,
    dbmsVersion: text(info.dbmsVersion),
    driverVersion: text(info.driverVersion),
    database: text(info.database),
    user: text(info.user),
    searchEscape: text(info.escape),
    nameQuote: text(info.quote),
    foldsToUpperCase: link.infoNumber(info.nameCase) === upperCase,
    scrolls: (link.infoNumber(info.scroll) & ~forwardOnly) !== 0,
  };
}

function withAttributes(
  statement: Statement,
  column: DriverColumn,
  number: number,
  asks: Asks,
  memory: Memory,
): DriverColumn {
  const ask = (id: number): Memory => {
    memory.bytes.fill(0);
    const { address } = memory;
    if (statement.attempt(SQLColAttribute, number, id, address + 16, 1024, address + 8, address) < 0)
      memory.bytes.fill(0);
    return memory;
  };
  const text = (id: number): string =>
    terminatedText(statement.context.encoding, ask(id).bytes, 16, memory.size);
  const table = asks.baseColumns ? text(field.table) : "";
  return {
    ...column,
    unsigned: ask(field.unsigned).short() === 1,
    autoIncrement: ask(field.autoIncrement).short() === 1,
    ...(asks.typeNames && { typeName: text(field.typeName) }),
    ...(table !== "" && {
      base: { schema: text(field.schema) || text(field.catalog), table, column: text(field.column) },
    }),
  };
}

async function describeParameters(statement: Statement): Promise<DriverType[]> {
  const memory = new Memory(32);
  const { address } = memory;
  const types: DriverType[] = [];
  try {
    await statement.call(SQLNumParams, address);
    for (let count = memory.short(), number = 1; number <= count; number++) {
      memory.bytes.fill(0);
      await statement.call(SQLDescribeParam, number, address, address + 8, address + 2, address + 4);
      types.push({ type: memory.short(), size: memory.view.getUint32(8, true), digits: memory.short(2) });
    }
  } catch (error) {
    if (error instanceof OdbcError && unknownState.test(error.sqlState)) return [];
    throw error;
  }
  return types;
}

/** Asking for the columns and parameters is what makes most deferring drivers send the statement. */
export async function describeStatement(statement: Statement, sql: string, asks: Asks): Promise<Prepared> {
  if (asks.deferAttribute !== undefined) statement.attempt(SQLSetStmtAttr, asks.deferAttribute, 0, 0);
  await statement.prepare(sql);
  const memory = new Memory(16 + 4096);
  const columns = (await statement.describe()).map((column, at) =>
    withAttributes(statement, column, at + 1, asks, memory),
  );
  return { columns, parameters: asks.parameters ? await describeParameters(statement) : [] };
}

export async function runStatement(
  statement: Statement,
  sql: string,
  values: readonly string[],
): Promise<Result> {
  const { data, quirks } = statement.link;
  // Such a driver takes the bytes of a wide type for wide characters, whatever their C type.
  const [short, long] = quirks.bytewise
    ? [sqlType.varchar, sqlType.longVarchar]
    : [sqlType.wideVarchar, sqlType.wideLongVarchar];
  const terminated = new Memory(8);
  terminated.view.setBigInt64(0, -3n, true);
  const buffers = values.map((value) => Memory.of(data.encode(value)));
  buffers.forEach((buffer, at) => {
    const size = Math.max(1, buffer.size);
    const type = size > 4000 ? long : short;
    statement.now(
      SQLBindParameter,
      at + 1,
      direction.in,
      data.cType,
      type,
      size,
      0,
      buffer,
      buffer.size,
      terminated,
    );
  });
  try {
    await statement.executeDirect(sql);
    return await statement.readText();
  } finally {
    // The driver holds their addresses until here.
    buffers.push(terminated);
  }
}

export async function callCatalog(
  statement: Statement,
  call: CatalogCall,
  names: readonly (string | null)[],
): Promise<Result> {
  const [fn, ...rest] = catalogCalls[call];
  await statement.call(fn, ...names, ...rest);
  return statement.readText();
}
