import { findOdbcDriver, odbcDriverFiles } from "../../scripts/requirements.js";
import { fromSetup } from "./paths.js";

type Attributes = Record<string, string | number>;

/** Drivers are named by path, so no odbc.ini or odbcinst.ini is involved. */
function connectionString(driver: keyof typeof odbcDriverFiles, attributes: Attributes): string {
  const file = findOdbcDriver(odbcDriverFiles[driver]);
  if (!file) throw new Error(`The ODBC driver ${odbcDriverFiles[driver]} is not installed`);
  return Object.entries({ DRIVER: file, ...attributes })
    .map(([key, value]) => `${key}=${value}`)
    .join(";");
}

function serverAttributes(databaseUrl: string): Attributes {
  const url = new URL(databaseUrl);
  return {
    SERVER: url.hostname,
    ...(url.port && { PORT: url.port }),
    DATABASE: url.pathname.slice(1),
    UID: decodeURIComponent(url.username),
    PWD: decodeURIComponent(url.password),
  };
}

/** `url` comes from `createMysqlDatabase`. */
export function mysqlOdbc(url: string, extra: Attributes = {}): string {
  return connectionString("mysql", { ...serverAttributes(url), ...extra });
}

/** `url` comes from `createPostgresDatabase`. */
export function postgresOdbc(url: string, extra: Attributes = {}): string {
  return connectionString("postgres", { ...serverAttributes(url), ...extra });
}

export function sqliteOdbc(file: string, extra: Attributes = {}): string {
  return connectionString("sqlite", { Database: file, ...extra });
}

/** Virtuoso has one database per server: keep tests apart with `{ DATABASE: uniqueName() }`, a qualifier. */
export function virtuosoOdbc(extra: Attributes = {}, host = fromSetup("SQLWRIGHT_TEST_VIRTUOSO")): string {
  // The driver's wide characters are 4 bytes by default, and unixODBC's are 2.
  return connectionString("virtuoso", { HOST: host, UID: "dba", PWD: "dba", wideAsUTF16: "Y", ...extra });
}
