import { bind } from "../core/bind.js";
import { cancellable, failureOn, giveBack, leaseBy, takeTurn } from "../core/connection.js";
import { deadlineFor, type Deadline } from "../core/deadline.js";
import type { CallOptions, Definition, RawResult, Request } from "../core/definition.js";
import type { Driver, Lease } from "../core/driver.js";
import { startTrace } from "../core/trace.js";
import { readMany, type Readable } from "./fetch.js";

/** A result being read from the server. */
export interface Cursor {
  /** The next rows, with the column names; no rows means the end. The server is not read ahead of this. */
  fetch(): Promise<RawResult>;
  /** Called once, also after a failure or before the end. It leaves the connection usable, or distrusts it. */
  close(): Promise<void>;
}

export type OpenCursor<Db> = (connection: Db, request: Request) => Promise<Cursor>;

export type Stream<Db> = <Row>(
  db: Db,
  query: Definition & Readable,
  params: object | undefined,
  options: CallOptions | undefined,
) => AsyncGenerator<Row, void, undefined>;

/** Runs one step of a cursor in the connection's turn, so that the loop's body may use the connection between steps. */
async function step<Db extends object, T>(
  driver: Driver<Db>,
  connection: Db,
  deadline: Deadline | undefined,
  work: () => Promise<T>,
): Promise<T> {
  const turn = await leaseBy(takeTurn(connection), deadline);
  try {
    return await (deadline === undefined ? work() : cancellable(driver, connection, deadline, work));
  } finally {
    turn.release(false);
  }
}

/** Makes an engine's `stream`. Nothing is sent until the first row is asked for. */
export function streamer<Db extends object>(driver: Driver<Db>, open: OpenCursor<Db>): Stream<Db> {
  return async function* <Row>(
    db: Db,
    query: Definition & Readable,
    params: object | undefined,
    options: CallOptions | undefined,
  ): AsyncGenerator<Row, void, undefined> {
    const request = bind(query, params);
    const deadline = deadlineFor(query.name, options);
    let trace = startTrace(query.name, request);
    let lease: Lease<Db> | undefined;
    let cursor: Cursor | undefined;
    let rowCount = 0;
    const failure = (error: unknown): Error => {
      const thrown = failureOn(driver, lease?.connection ?? db, query.name, error, request.values);
      trace?.fail(thrown);
      trace = undefined;
      return thrown;
    };
    const finish = async (failed: boolean): Promise<void> => {
      deadline?.dispose();
      try {
        const opened = cursor;
        if (opened !== undefined)
          await step(driver, lease?.connection ?? db, undefined, () => opened.close());
        trace?.end([{ rowCount }]);
      } catch (error) {
        const thrown = failure(error);
        if (!failed) throw thrown;
      } finally {
        if (lease !== undefined) giveBack(lease);
      }
    };
    let failed = false;
    try {
      const borrowed = driver.borrow(db);
      lease = borrowed && (await leaseBy(borrowed, deadline));
      const connection = lease?.connection ?? db;
      const opened = (cursor = await step(driver, connection, deadline, () => open(connection, request)));
      for (;;) {
        const result = await step(driver, connection, deadline, () => opened.fetch());
        if (result.rows.length === 0) return;
        for (const row of readMany(query, result)) {
          if (deadline?.error !== undefined) throw deadline.error;
          rowCount++;
          yield row as Row;
        }
      }
    } catch (error) {
      failed = true;
      throw failure(error);
    } finally {
      await finish(failed);
    }
  };
}
