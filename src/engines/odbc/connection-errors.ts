import { maskPasswords } from "../../diagnostics/render/mask-passwords.js";
import { SetupError } from "../../diagnostics/setup-error.js";
import { plainMessage, type Refusal } from "./connection.js";

const packages: readonly (readonly [RegExp, string])[] = [
  [/maria|maodbc|mysql|myodbc/i, "MariaDB Connector/ODBC (`apt install odbc-mariadb`)"],
  [/postgres|psqlodbc/i, "psqlODBC (`apt install odbc-postgresql`)"],
  [/sqlite/i, "the SQLite ODBC driver (`apt install libsqliteodbc`)"],
  [/virt/i, "Virtuoso's ODBC driver (`apt install libvirtodbc0`)"],
  [/ibm i|iseries|cwbodbc/i, "the IBM i Access ODBC Driver (`ibm-iaccess`)"],
  [/db2|ibm/i, "the IBM Data Server Driver for ODBC and CLI"],
  [/oracle|sqora/i, "Oracle Instant Client with its ODBC package"],
  [/sql server|msodbcsql/i, "Microsoft ODBC Driver for SQL Server (`msodbcsql18`)"],
  [/cubrid/i, "the CUBRID ODBC driver"],
];

const attributes = /\s*([^=;]+?)\s*=\s*(\{(?:[^}]|\}\})*\}\s*|[^;]*)(?:;+|$)/gy;

/** The connection string itself is never quoted: in one that is malformed, any part may be the password. */
export function checkConnectionString(text: string): void {
  const found = [...text.matchAll(attributes)];
  const rest = text.slice(found.reduce((length, [whole]) => length + whole.length, 0));
  const unclosed = found.some(([, , value = ""]) => value.startsWith("{") && !value.trimEnd().endsWith("}"));
  if (found.length > 0 && rest.trim() === "" && !unclosed && !/^\w+:\/\//.test(text)) return;
  throw new SetupError({
    code: "connection-failed",
    message: "the ODBC connection string is not valid: it is not a list of `KEY=value` pairs",
    hint: "write `DSN=name;UID=user;PWD=…` or `DRIVER={name or path};…`, with braces around a value that has `;`, and `}}` for a `}` in it",
  });
}

export function driverOf(connectionString: string): string {
  const found = [...connectionString.matchAll(attributes)].find(([, key]) => key?.toUpperCase() === "DRIVER");
  return found?.[2] ?? "";
}

function missingDriver(connectionString: string, reason: string): SetupError {
  const driver = driverOf(connectionString);
  const wanted = packages.find(([pattern]) => pattern.test(driver))?.[1] ?? "your database's ODBC driver";
  const naming =
    driver === ""
      ? "define the data source in odbc.ini (`odbcinst -q -s` lists them), or write `DRIVER=` in place of `DSN=`"
      : "give `DRIVER=` its path, or its name in odbcinst.ini (`odbcinst -q -d` lists them)";
  return new SetupError({
    code: "missing-odbc-driver",
    message: `the ODBC ${driver === "" ? "data source or its driver" : "driver"} was not found: ${reason}`,
    hint: `install ${wanted}, and ${naming}`,
  });
}

export function connectionFailed(connectionString: string, { sqlState, message }: Refusal): SetupError {
  const reason = maskPasswords(plainMessage(message));
  // The binding's own message already says what to install.
  if (sqlState === "IM003" && reason.includes("`library`")) {
    return new SetupError({ code: "missing-odbc-driver", message: reason });
  }
  if (/^IM00[2-5]/.test(sqlState) || /Can't open lib/i.test(reason))
    return missingDriver(connectionString, reason);
  return new SetupError({
    code: "connection-failed",
    message: `could not connect over ODBC: ${reason}`,
    hint:
      sqlState.startsWith("28") || /password|login|access denied/i.test(reason)
        ? "check `UID` and `PWD`; a password that has `;` goes in braces, as in `{a;b}`"
        : "check the host, port and database in the connection string, and that the server is running",
  });
}

export function connectionLost({ message }: Refusal): SetupError {
  return new SetupError({
    code: "connection-failed",
    message: `the ODBC connection was lost: ${maskPasswords(plainMessage(message))}`,
    hint: "check that the server is running, then try again",
  });
}

export function serverSilent(timeoutMs: number): SetupError {
  return new SetupError({
    code: "connection-failed",
    message: `the database gave no answer over ODBC within ${timeoutMs} ms`,
    hint: "check the host and port, and that no other session holds a lock on a table; or raise `timeoutMs`",
  });
}
