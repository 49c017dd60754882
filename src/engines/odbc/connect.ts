import type { SetupError } from "../../diagnostics/setup-error.js";
import { loadKoffi } from "../../runtime/odbc/binding/koffi.js";
import { openLink, type Link } from "../../runtime/odbc/binding/link.js";
import { OdbcError } from "../../runtime/odbc/binding/odbc-error.js";
import type { Statement } from "../../runtime/odbc/binding/statement.js";
import type { EngineOptions } from "../engine.js";
import { noteStuckCall } from "../stuck-calls.js";
import {
  checkConnectionString,
  connectionFailed,
  connectionLost,
  driverOf,
  serverSilent,
} from "./connection-errors.js";
import type { Connection, Refusal } from "./connection.js";
import { callCatalog, describeStatement, readInfo, runStatement } from "./driver-calls.js";
import { createQueue } from "./in-turn.js";

/** Besides class 08: the manager's timeout, PostgreSQL's shutdown, and Db2's communication error. */
const lostStates = /^(?:08|HYT01|57P0|40003)/;
const lostMessages = /gone away|lost connection|connection (?:has been|was) (?:lost|killed)/i;

function refusalOf({ sqlState, nativeCode, message, records }: OdbcError): Refusal {
  // Later records only add that the statement could not be prepared.
  return { sqlState, nativeCode, message: records[0]?.message ?? message };
}

const cLibraries: Partial<Record<NodeJS.Platform, string>> = {
  win32: "msvcrt.dll",
  darwin: "libSystem.B.dylib",
};

function exitAtOnce(status: number): void {
  try {
    const library = loadKoffi().koffi.load(cLibraries[process.platform] ?? "libc.so.6");
    library.func("__cdecl", "_exit", "void", ["int"])(status);
  } catch {
    process.kill(process.pid, "SIGKILL");
  }
}

function within<Value>(timeoutMs: number, work: Promise<Value>, onTimeout: () => SetupError): Promise<Value> {
  let timer: NodeJS.Timeout | undefined;
  const expired = new Promise<never>((_, reject) => {
    timer = setTimeout(() => {
      noteStuckCall(work, exitAtOnce);
      reject(onTimeout());
    }, timeoutMs);
  });
  return Promise.race([work, expired]).finally(() => clearTimeout(timer));
}

function connectionOver(link: Link, timeoutMs: number): Connection {
  const enqueue = createQueue();
  let broken: SetupError | undefined;
  let busy: Promise<unknown> | undefined;

  async function attempt<Reply>(work: (statement: Statement) => Promise<Reply>): Promise<Reply | Refusal> {
    let statement: Statement | undefined;
    try {
      return await work((statement = link.statement()));
    } catch (error) {
      if (!(error instanceof OdbcError)) throw error;
      const refusal = refusalOf(error);
      if (!lostStates.test(error.sqlState) && !lostMessages.test(refusal.message)) return refusal;
      throw (broken = connectionLost(refusal));
    } finally {
      await statement?.free();
    }
  }

  function inTurn<Reply>(work: (statement: Statement) => Promise<Reply>): Promise<Reply | Refusal> {
    return enqueue(() => {
      if (broken !== undefined) throw broken;
      const running = attempt(work);
      return within(timeoutMs, running, () => {
        busy = running;
        return (broken = serverSilent(timeoutMs));
      });
    });
  }

  return {
    info: readInfo(link),
    prepare: (sql, asks = {}) => inTurn((statement) => describeStatement(statement, sql, asks)),
    run: (sql, ...values) => inTurn((statement) => runStatement(statement, sql, values)),
    catalog: (call, ...names) => inTurn((statement) => callCatalog(statement, call, names)),
    async close() {
      await enqueue(() => Promise.resolve());
      // A call that never came back still owns the handle, and waiting for it would undo the timeout.
      if (busy === undefined) await link.close();
      else void busy.catch(() => undefined).then(() => link.close());
    },
  };
}

type ConnectOptions = Pick<EngineOptions, "library" | "timeoutMs">;

async function open(connectionString: string, { library, timeoutMs }: ConnectOptions): Promise<Connection> {
  const opening = openLink(connectionString, { library, loginTimeoutMs: timeoutMs });
  try {
    const link = await within(timeoutMs, opening, () => {
      void opening.then((late) => late.close()).catch(() => undefined);
      return serverSilent(timeoutMs);
    });
    return connectionOver(link, timeoutMs);
  } catch (error) {
    throw error instanceof OdbcError ? connectionFailed(connectionString, refusalOf(error)) : error;
  }
}

function withSetting(connectionString: string, setting: string): string {
  return `${connectionString.replace(/;+\s*$/, "")};${setting}`;
}

export async function connect(url: string, options: ConnectOptions): Promise<Connection> {
  const connectionString = url.replace(/^odbc:(?:\/\/)?/i, "");
  checkConnectionString(connectionString);
  // SQLite's driver would make an empty database of a mistyped path.
  const isSqlite = /sqlite/i.test(driverOf(connectionString));
  const connection = await open(
    isSqlite ? withSetting(connectionString, "NoCreat=1") : connectionString,
    options,
  );
  if (!/psqlodbc|podbc/i.test(connection.info.driverName)) return connection;
  // Only with this setting does psqlODBC pass on the place of an error, and a DSN does not show its driver beforehand.
  await connection.close();
  return open(withSetting(connectionString, "OptionalErrors=1"), options);
}
