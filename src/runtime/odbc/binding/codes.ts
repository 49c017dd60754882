// Numbers from the ODBC headers sql.h and sqlext.h.

export const returned = { success: 0, info: 1, needData: 99, noData: 100 } as const;

export const handleType = { environment: 1, connection: 2, statement: 3 } as const;

/** Special values of a length indicator. */
export const indicator = { null: -1, atExecution: -2, noTotal: -4, lengthAtExecution: -100 } as const;

export const cType = { char: 1, wide: -8, binary: -2, bit: -7, int32: -16, int64: -25, double: 8 } as const;

export const sqlType = {
  char: 1,
  numeric: 2,
  decimal: 3,
  integer: 4,
  smallint: 5,
  float: 6,
  real: 7,
  double: 8,
  varchar: 12,
  date: 91,
  time: 92,
  timestamp: 93,
  longVarchar: -1,
  binary: -2,
  varbinary: -3,
  longVarbinary: -4,
  bigint: -5,
  tinyint: -6,
  bit: -7,
  wideChar: -8,
  wideVarchar: -9,
  wideLongVarchar: -10,
  guid: -11,
} as const;

export const direction = { in: 1, inout: 2, out: 4 } as const;

export const connectionAttribute = {
  accessMode: 101,
  autocommit: 102,
  loginTimeout: 103,
  isolation: 108,
  dead: 1209,
} as const;

export const statementAttribute = {
  timeout: 0,
  cursorType: 6,
  parameterStatuses: 20,
  parameterSetSize: 22,
  rowStatuses: 25,
  rowsFetched: 26,
  rowArraySize: 27,
} as const;

export const info = {
  driverName: 6,
  driverVersion: 7,
  dbmsName: 17,
  dbmsVersion: 18,
  defaultIsolation: 26,
  scrollOptions: 44,
  getDataExtensions: 81,
  needsLongDataLength: 111,
} as const;

/** What `SQLFreeStmt` lets go of. */
export const release = { cursor: 0, columns: 2, parameters: 3 } as const;
