import type { Lease } from "../core/driver.js";
import type { Connection } from "./connection.js";
import type { Mysql2Connection, Mysql2Pool } from "./mysql2.js";

/** Each of them was dead, and left the pool on being found so. */
const mostAttempts = 100;

/** A callback-style pool has the same method, but would never answer it with a promise. */
export function poolOf(db: object): Mysql2Pool | undefined {
  const { getConnection, promise } = db as { getConnection?: unknown; promise?: () => Mysql2Pool };
  if (typeof getConnection !== "function") return undefined;
  if (promise !== undefined) return promise.call(db);
  return "Promise" in db ? (db as unknown as Mysql2Pool) : undefined;
}

function giveBack(connection: Connection, broken: boolean): void {
  const { core } = connection;
  connection.borrowed = false;
  if (broken) core.destroy();
  else if (!connection.seemsInTransaction) core.release?.();
  else {
    connection.control("ROLLBACK").then(
      () => core.release?.(),
      () => {
        core.destroy();
      },
    );
  }
}

export async function borrowFrom(
  pool: Mysql2Pool,
  connectionOf: (db: object) => Connection,
): Promise<Lease<Mysql2Connection>> {
  for (let attempt = 1; ; attempt++) {
    const lent = await pool.getConnection();
    const connection = connectionOf(lent);
    try {
      // The application has released it without ending its transaction.
      if (connection.seemsInTransaction) await connection.control("ROLLBACK");
    } catch (error) {
      giveBack(connection, true);
      if (attempt < mostAttempts) continue;
      throw error;
    }
    connection.borrowed = true;
    return {
      connection: lent,
      release(broken): void {
        giveBack(connection, broken);
      },
    };
  }
}
