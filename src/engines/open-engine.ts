import { SetupError } from "../diagnostics/setup-error.js";
import { engineNames, type EngineName, type EngineOptions, type Opened, type OpenEngine } from "./engine.js";

interface EngineEntry {
  readonly url: RegExp;
  /** Its `url` is a path. */
  readonly file: boolean;
  readonly load: () => Promise<OpenEngine>;
}

const engines: Partial<Record<EngineName, EngineEntry>> = {
  postgres: {
    url: /^postgres(?:ql)?:\/\//i,
    file: false,
    load: async () => (await import("./postgres/open.js")).openPostgres,
  },
  mysql: {
    url: /^(?:mysql|mariadb):\/\//i,
    file: false,
    load: async () => (await import("./mysql/open.js")).openMysql,
  },
  odbc: {
    url: /^odbc:|(?:^|;)\s*(?:DSN|FILEDSN|DRIVER)\s*=/i,
    file: false,
    load: async () => (await import("./odbc/open.js")).openOdbc,
  },
  sqlite: {
    // A path's ending counts only where there is no scheme, and it is no connection string.
    url: /^(?:sqlite3?|file):|^:memory:$|^(?!\w+:\/\/)[^=;]*(?:\.(?:db3?|sqlite3?))$|^(?:\.{0,2}\/|[a-z]:\\)[^=;]*$/i,
    file: true,
    load: async () => (await import("./sqlite/open.js")).openSqlite,
  },
};

export async function openEngine(name: EngineName, options: EngineOptions): Promise<Opened> {
  const entry = engines[name];
  if (entry === undefined)
    throw new SetupError({ code: "invalid-config", message: `the ${name} engine is not available` });
  return (await entry.load())(options);
}

export function engineOfUrl(url: string): EngineName | undefined {
  return engineNames.find((name) => engines[name]?.url.test(url));
}

export function isFileEngine(name: EngineName): boolean {
  return engines[name]?.file ?? false;
}
