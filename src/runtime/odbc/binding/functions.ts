/** `length` is SQLLEN or SQLULEN. `pointer` takes a `Memory`, an address, or 0 for none. */
export type ArgumentType = "short" | "int" | "length" | "pointer";

export interface OdbcFunction {
  readonly name: string;
  readonly parameters: readonly ArgumentType[];
  /** It has a `W` form, which is used on a connection whose text is wide. */
  readonly hasText: boolean;
}

/** A function whose first argument is a handle. `parameters` are the ones after it. */
export function odbcFunction(name: string, ...parameters: ArgumentType[]): OdbcFunction {
  return { name, parameters: ["pointer", ...parameters], hasText: false };
}

/** The same for one that takes or gives text. A string argument fills a pointer and the length after it. */
export function textFunction(name: string, ...parameters: ArgumentType[]): OdbcFunction {
  return { ...odbcFunction(name, ...parameters), hasText: true };
}

/** One that takes the handle's type before the handle. */
function typedFunction(name: string, ...parameters: ArgumentType[]): OdbcFunction {
  return { name, parameters: ["short", "pointer", ...parameters], hasText: false };
}

const [short, int, length, pointer] = ["short", "int", "length", "pointer"] as const;

export const SQLAllocHandle = typedFunction("SQLAllocHandle", pointer);
export const SQLFreeHandle = typedFunction("SQLFreeHandle");
export const SQLEndTran = typedFunction("SQLEndTran", short);
export const SQLGetDiagRec: OdbcFunction = {
  ...typedFunction("SQLGetDiagRec", short, pointer, pointer, pointer, short, pointer),
  hasText: true,
};

export const SQLSetEnvAttr = odbcFunction("SQLSetEnvAttr", int, pointer, int);
export const SQLDriverConnect = textFunction(
  "SQLDriverConnect",
  pointer,
  pointer,
  short,
  pointer,
  short,
  pointer,
  short,
);
export const SQLDisconnect = odbcFunction("SQLDisconnect");
export const SQLGetInfo = textFunction("SQLGetInfo", short, pointer, short, pointer);
export const SQLSetConnectAttr = textFunction("SQLSetConnectAttr", int, pointer, int);
export const SQLGetConnectAttr = textFunction("SQLGetConnectAttr", int, pointer, int, pointer);

export const SQLSetStmtAttr = textFunction("SQLSetStmtAttr", int, pointer, int);
export const SQLGetStmtAttr = textFunction("SQLGetStmtAttr", int, pointer, int, pointer);
export const SQLPrepare = textFunction("SQLPrepare", pointer, int);
export const SQLExecDirect = textFunction("SQLExecDirect", pointer, int);
export const SQLExecute = odbcFunction("SQLExecute");
export const SQLCancel = odbcFunction("SQLCancel");
export const SQLFreeStmt = odbcFunction("SQLFreeStmt", short);
export const SQLGetTypeInfo = textFunction("SQLGetTypeInfo", short);
export const SQLBindParameter = odbcFunction(
  "SQLBindParameter",
  short,
  short,
  short,
  short,
  length,
  short,
  pointer,
  length,
  pointer,
);
export const SQLParamData = odbcFunction("SQLParamData", pointer);
export const SQLPutData = odbcFunction("SQLPutData", pointer, length);

export const SQLRowCount = odbcFunction("SQLRowCount", pointer);
export const SQLNumResultCols = odbcFunction("SQLNumResultCols", pointer);
export const SQLDescribeCol = textFunction(
  "SQLDescribeCol",
  short,
  pointer,
  short,
  pointer,
  pointer,
  pointer,
  pointer,
  pointer,
);
export const SQLBindCol = odbcFunction("SQLBindCol", short, short, pointer, length, pointer);
export const SQLFetch = odbcFunction("SQLFetch");
export const SQLFetchScroll = odbcFunction("SQLFetchScroll", short, length);
export const SQLSetPos = odbcFunction("SQLSetPos", length, short, short);
export const SQLGetData = odbcFunction("SQLGetData", short, short, pointer, length, pointer);
export const SQLMoreResults = odbcFunction("SQLMoreResults");
