import type { RawResult } from "../core/definition.js";
import type { Driver } from "../core/driver.js";
import { openUnit, type Unit } from "../core/unit.js";
import type { Cursor } from "../modes/stream.js";

/** The first rows come at once; later fetches are sized by how wide those were. */
const firstFetchRows = 64;
const mostFetchRows = 2000;
const fetchCharacters = 1_000_000;

/** A cursor needs a transaction. One that was begun for cursors ends with the last of them. */
const ownTransactions = new WeakMap<object, { readonly unit: Unit; cursors: number }>();
// Two copies of this runtime may share a connection.
const prefix = `sqlwright_cursor_${Math.random().toString(36).slice(2, 10)}_`;
let opened = 0;

async function enter<Db extends object>(driver: Driver<Db>, connection: Db): Promise<() => Promise<void>> {
  const shared = ownTransactions.get(connection);
  if (shared === undefined && (await driver.inTransaction(connection))) return () => Promise.resolve();
  const own = shared ?? { unit: await openUnit(driver, connection), cursors: 0 };
  ownTransactions.set(connection, own);
  own.cursors++;
  return async () => {
    if (--own.cursors > 0) return;
    ownTransactions.delete(connection);
    await own.unit.commit().catch(async (error: unknown) => {
      await own.unit.rollback();
      throw error;
    });
  };
}

function rowsToFetch({ rows }: RawResult): number {
  let characters = 1;
  for (const row of rows) for (const value of row) characters += typeof value === "string" ? value.length : 1;
  return Math.max(1, Math.min(mostFetchRows, Math.floor((fetchCharacters * rows.length) / characters)));
}

/** How a driver runs the statements of a cursor. */
export interface CursorStatements {
  /** With the query's values. */
  declare(sql: string): Promise<unknown>;
  fetch(sql: string): Promise<RawResult>;
  close(sql: string): Promise<unknown>;
}

/** Reads a query through DECLARE and FETCH. */
export async function declareCursor<Db extends object>(
  driver: Driver<Db>,
  connection: Db,
  sql: string,
  statements: CursorStatements,
): Promise<Cursor> {
  const name = prefix + String(++opened);
  const leave = await enter(driver, connection);
  try {
    await statements.declare(`DECLARE ${name} NO SCROLL CURSOR FOR ${sql}`);
  } catch (error) {
    await leave().catch(() => undefined);
    throw error;
  }
  let count = firstFetchRows;
  let ended = false;
  return {
    async fetch(): Promise<RawResult> {
      if (ended) return { names: [], rows: [], rowCount: 0 };
      const result = await statements.fetch(`FETCH ${String(count)} FROM ${name}`);
      ended = result.rows.length < count;
      count = rowsToFetch(result);
      return result;
    },
    async close(): Promise<void> {
      try {
        await statements.close(`CLOSE ${name}`);
      } finally {
        await leave();
      }
    },
  };
}
