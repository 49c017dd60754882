import { kindOf } from "../core/codec.js";
import type { RawResult, Request } from "../core/definition.js";
import type { Driver } from "../core/driver.js";
import { mendNames } from "./column-names.js";
import { Connection } from "./connection.js";
import { explain } from "./explain.js";
import { coreOf, type Mysql2Connection, type Mysql2Pool } from "./mysql2.js";
import { borrowFrom, poolOf } from "./pool.js";
import type { RowSet } from "./protocol/replies.js";
import { Typed, type Value } from "./protocol/requests.js";
import { PacketTooLarge } from "./session.js";

/** A Pool, PoolConnection or Connection of `mysql2/promise`. */
export type Database = Mysql2Pool | Mysql2Connection;

const connections = new WeakMap<object, Connection>();

function notADatabase(db: unknown): TypeError {
  const got = db instanceof Promise ? "a promise; await it first" : kindOf(db);
  return new TypeError(`the first argument must be a Pool or Connection of mysql2/promise, but is ${got}`);
}

/** A pool wraps the same connection anew each time that it lends it. */
export function connectionOf(db: object): Connection {
  const core = coreOf(db);
  if (core === undefined) throw notADatabase(db);
  let connection = connections.get(core);
  if (connection === undefined) connections.set(core, (connection = new Connection(core)));
  return connection;
}

/** A FLOAT column equals a FLOAT, but hardly ever the double that it was made from. */
export function valuesOf({ values, parameters }: Request): Value[] {
  return values.map((value, index) =>
    value instanceof Typed &&
    parameters[index]?.native?.["single"] === true &&
    Number.isFinite(Math.fround(Number(value.value)))
      ? new Typed("float", value.value)
      : (value as Value),
  );
}

export function resultOf({ fields, rows }: RowSet, request?: Request, taken = 0): RawResult {
  const names = fields.map((field) => field.name);
  return {
    names: request === undefined ? names : mendNames(names, request),
    rows,
    rowCount: taken + rows.length,
  };
}

async function executeHalves(connection: Connection, halves: readonly Request[]): Promise<RawResult> {
  const results: RawResult[] = [];
  for (const half of halves) results.push(await execute(connection, half));
  return {
    names: results[0]?.names ?? [],
    rows: results.flatMap((result) => result.rows),
    rowCount: results.reduce((sum, result) => sum + result.rowCount, 0),
    warnings: results.flatMap((result) => result.warnings ?? []),
  };
}

async function execute(connection: Connection, request: Request): Promise<RawResult> {
  try {
    const { sql, definition, takeRows } = request;
    const offer = takeRows && ((set: RowSet): boolean => takeRows(resultOf(set, request)));
    const reply = await connection.run(sql, valuesOf(request), definition.prepare !== false, offer);
    const [set] = reply.sets;
    const names = set === undefined && reply.affectedRows === 0 ? mendNames([], request) : [];
    const result =
      set === undefined
        ? { names, rows: [], rowCount: reply.affectedRows, lastInsertId: reply.insertId }
        : resultOf(set, request, reply.taken);
    const warnings = connection.warningsOf(reply);
    return warnings === undefined ? result : { ...result, warnings: await warnings };
  } catch (error) {
    if (!(error instanceof PacketTooLarge) || request.halves === undefined) throw error;
    return executeHalves(connection, request.halves());
  }
}

export const driver: Driver<Database> = {
  borrow(db: unknown) {
    if (typeof db !== "object" || db === null) throw notADatabase(db);
    const pool = poolOf(db);
    if (pool !== undefined) return borrowFrom(pool, connectionOf);
    connectionOf(db);
    return undefined;
  },
  // Batches are not pipelined: after a deadlock, the statements already sent would each be committed.
  execute(db, request) {
    const connection = connectionOf(db);
    return connection.guarded(() => execute(connection, request));
  },
  cancel: (db) => connectionOf(db).cancel(),
  explain,

  inTransaction: (db) => connectionOf(db).inTransaction(),
  begin(db, { isolation, readOnly }) {
    const level =
      isolation === undefined ? [] : [`SET TRANSACTION ISOLATION LEVEL ${isolation.toUpperCase()}`];
    const access = readOnly === undefined ? "" : readOnly ? " READ ONLY" : " READ WRITE";
    return connectionOf(db).enter(...level, `START TRANSACTION${access}`);
  },
  // The session's `completion_type` could otherwise begin another transaction, or disconnect.
  commit: (db) => connectionOf(db).keep("COMMIT AND NO CHAIN NO RELEASE"),
  rollback: (db) => connectionOf(db).undo("ROLLBACK AND NO CHAIN NO RELEASE"),
  savepoint: (db, name) => connectionOf(db).enter(`SAVEPOINT ${name}`),
  releaseSavepoint: (db, name) => connectionOf(db).keep(`RELEASE SAVEPOINT ${name}`),
  rollbackToSavepoint: (db, name) =>
    connectionOf(db).undo(`ROLLBACK TO SAVEPOINT ${name}`, `RELEASE SAVEPOINT ${name}`),
};
