import { canStart } from "../../support/has.js";
import { onMysql8, runMysql } from "../../support/mysql.js";
import { startMariadb } from "../../support/servers/mariadb.js";
import { startMysql8 } from "../../support/servers/mysql-8.js";
import type { Server } from "../../support/servers/server.js";
import { type Database, openDatabase } from "../database.js";
import type { EngineName } from "../engines.js";
import { generateFunctions } from "../generate-functions.js";
import { type Observation, observe } from "../observe.js";
import type { Trial } from "./trials.js";

async function runTrial(
  database: Database,
  { tables, views, queries, contents }: Trial,
): Promise<Observation[]> {
  const leftovers = [
    "VIEW IF EXISTS v1",
    "VIEW IF EXISTS v0",
    ...tables.map((_, at) => `TABLE IF EXISTS t${at}`),
  ];
  await database.run([...leftovers.map((object) => `DROP ${object}`), ...tables].join("; "));
  for (const view of views) await database.run(view).catch(() => undefined);
  return observe(database, await generateFunctions(database, queries), contents);
}

/** Where trials run. A rare random query crashes MariaDB, so that gets a server of its own. */
export class Testbed {
  crashes = 0;
  #database: Database;
  readonly #server: Server | undefined;

  private constructor(database: Database, server: Server | undefined) {
    this.#database = database;
    this.#server = server;
  }

  static async open(engine: EngineName): Promise<Testbed> {
    const [needed, start] = onMysql8
      ? (["mysql-8", startMysql8] as const)
      : (["mysql", startMariadb] as const);
    const server = engine === "mysql" && canStart(needed) ? await start() : undefined;
    return new Testbed(await openDatabase(engine, server?.url), server);
  }

  /** Nothing is observed in a trial during which the server died. */
  async run(trial: Trial): Promise<Observation[]> {
    const server = this.#server;
    const outcome = runTrial(this.#database, trial);
    await outcome.catch(() => undefined);
    const isUp = (url: string): Promise<boolean> =>
      runMysql(url, "SELECT 1").then(
        () => true,
        () => false,
      );
    if (server === undefined || (await isUp(server.url))) return outcome;
    this.crashes++;
    await server.restart();
    this.#database = await openDatabase("mysql", server.url);
    return [];
  }

  async close(): Promise<void> {
    await this.#database.drop().finally(() => this.#server?.stop());
  }
}
