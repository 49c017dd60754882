import { connectionAttribute, cType, handleType, info } from "./codes.js";
import { terminatedText, utf16, utf32, utf8, utf8OrLatin1, widenedBytes, type Encoding } from "./encoding.js";
import {
  SQLDisconnect,
  SQLDriverConnect,
  SQLFetch,
  SQLFreeHandle,
  SQLGetData,
  SQLGetInfo,
  SQLGetTypeInfo,
  SQLSetConnectAttr,
} from "./functions.js";
import { Handle } from "./handle.js";
import { loadLibrary, pointerBytes, type Library } from "./library.js";
import { Memory } from "./memory.js";
import { process } from "./node.js";
import { OdbcError } from "./odbc-error.js";
import { connectsNarrow, quirksOf, withOwnWidth, type Quirks } from "./quirks.js";
import { secretMask } from "./secrets.js";
import { Statement, type TextResult } from "./statement.js";

export interface LinkOptions {
  /** A library to load in place of the driver manager. */
  readonly library?: string | undefined;
  readonly loginTimeoutMs?: number | undefined;
}

/** An open connection handle. */
export class Link extends Handle {
  dbmsName = "";
  driverName = "";
  quirks: Quirks = {};
  /** Of text in parameters and columns. */
  data: Encoding = this.context.encoding;
  /** Of text in NCHAR and its kin. */
  national: Encoding = this.context.encoding;
  /** The width of SQLLEN. */
  lengthBytes: number = pointerBytes;
  /** The statement that a thread is working on. */
  running: Statement | undefined;
  /** A cancel under way. No other call may follow the one that it is meant for until it has returned. */
  cancelling: Promise<unknown> | undefined;

  infoText(type: number): string {
    const memory = new Memory(1024);
    this.now(SQLGetInfo, type, memory, memory.size, 0);
    return terminatedText(this.context.encoding, memory.bytes, 0, memory.size);
  }

  /** A 16-bit or 32-bit answer; 0 where the driver has none. */
  infoNumber(type: number): number {
    const memory = new Memory(8);
    return this.attempt(SQLGetInfo, type, memory, 4, 0) < 0 ? 0 : memory.int();
  }

  /** A new statement handle, which the caller frees. */
  statement(): Statement {
    const address = this.context.library.allocate(handleType.statement, this.address);
    if (address === 0) this.check(SQLFreeHandle, -1);
    return new Statement(this, address);
  }

  /** Runs SQL without parameters, and gives its first result as text. */
  async run(sql: string): Promise<TextResult> {
    const statement = this.statement();
    try {
      await statement.executeDirect(sql);
      return await statement.readText();
    } finally {
      await statement.free();
    }
  }

  /** Also frees its statements. Never throws. */
  async close(): Promise<void> {
    await this.send([[SQLDisconnect]]).catch(() => undefined);
    this.attempt(SQLFreeHandle);
  }
}

/** Db2's `libdb2` has a SQLLEN of 32 bits and its `libdb2o` one of 64, under one driver name. */
async function measureLength(link: Link): Promise<number> {
  const statement = link.statement();
  const memory = new Memory(520);
  memory.setLong(0, 8, -2);
  await statement.send([
    [SQLGetTypeInfo, 0],
    [SQLFetch],
    [SQLGetData, 1, cType.char, memory.address + 8, 512, memory],
  ]);
  await statement.free();
  return memory.int(0) >= 0 && memory.int(4) === -1 ? 4 : pointerBytes;
}

async function identify(link: Link): Promise<void> {
  link.dbmsName = link.infoText(info.dbmsName);
  link.driverName = link.infoText(info.driverName);
  link.quirks = quirksOf(link.driverName);
  if (link.quirks.narrow) link.data = link.national = link.context.encoding = utf8;
  if (link.quirks.bytewise) {
    link.data = utf8OrLatin1;
    link.national = widenedBytes(process.platform === "win32" ? utf16 : utf32);
  }
  const { charset } = link.quirks;
  const current = charset && (await link.run(charset.show)).rows[0]?.[0];
  if (charset !== undefined && current?.startsWith("utf8") === true) {
    if (current !== "utf8mb4") await link.run(charset.set);
    link.data = link.national = utf8;
  }
  if (/db2/i.test(link.driverName)) link.lengthBytes = await measureLength(link);
}

async function connectAs(
  library: Library,
  encoding: Encoding,
  connectionString: string,
  { loginTimeoutMs }: LinkOptions,
): Promise<Link> {
  const address = library.allocate(handleType.connection, library.environment);
  if (address === 0) throw OdbcError.of("HY001", `${library.path} could not make a connection handle`);
  const link = new Link(
    { library, encoding, mask: secretMask(connectionString) },
    handleType.connection,
    address,
  );
  try {
    if (loginTimeoutMs !== undefined)
      link.attempt(SQLSetConnectAttr, connectionAttribute.loginTimeout, Math.ceil(loginTimeoutMs / 1000), 0);
    await link.call(SQLDriverConnect, 0, withOwnWidth(connectionString), 0, 0, 0, 0);
    await identify(link);
    return link;
  } catch (error) {
    await link.close();
    throw error;
  }
}

function withAdvice(error: OdbcError): OdbcError {
  error.kind = "connection";
  if (error.sqlState === "IM002")
    error.message +=
      "; check the DSN, or name an installed driver with DRIVER= (`odbcinst -q -d` lists them)";
  else if (error.sqlState === "IM003" || /can't open lib/i.test(error.message))
    error.message +=
      "; install the database's ODBC driver (on Debian: odbc-mariadb, odbc-postgresql, libsqliteodbc or libvirtodbc0; for Db2, IBM's CLI driver or ibm-iaccess), and give its name or path as DRIVER=";
  return error;
}

/** Connects, in autocommit mode. Throws an `OdbcError` that holds no password. */
export async function openLink(connectionString: string, options: LinkOptions = {}): Promise<Link> {
  const library = loadLibrary(options.library);
  const encoding = connectsNarrow(connectionString) ? utf8 : library.encoding;
  try {
    return await connectAs(library, encoding, connectionString, options).catch((error: unknown) => {
      // A state of one letter shows that the driver behind a DSN has wider characters than the driver manager.
      if (!(error instanceof OdbcError) || error.sqlState.length !== 1) throw error;
      return connectAs(library, utf8, connectionString, options);
    });
  } catch (error) {
    throw error instanceof OdbcError ? withAdvice(error) : error;
  }
}
