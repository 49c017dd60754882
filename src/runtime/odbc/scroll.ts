import { bind } from "../core/bind.js";
import { failureOn, giveBack, leaseBy, withConnection } from "../core/connection.js";
import { deadlineFor } from "../core/deadline.js";
import type { CallOptions, Definition } from "../core/definition.js";
import type { Lease } from "../core/driver.js";
import { ParameterError } from "../core/errors.js";
import { readMany, type Readable } from "../modes/fetch.js";
import { OdbcError } from "./binding/odbc-error.js";
import { driver, sessionOf, type Database } from "./driver.js";
import { moves, openScrollingCursor } from "./native/cursor.js";
import type { NativeSession } from "./native/session.js";
import { PackageSession, refusal } from "./package/session.js";

/** Each move gives the row that it lands on, or null before the first and after the last. */
export interface ScrollCursor<Row> {
  first(): Promise<Row | null>;
  last(): Promise<Row | null>;
  next(): Promise<Row | null>;
  previous(): Promise<Row | null>;
  /** Counts from 1, or back from the end when negative. */
  absolute(position: number): Promise<Row | null>;
  relative(offset: number): Promise<Row | null>;
  /** A pool gets its connection back only now. */
  close(): Promise<void>;
}

async function borrow(
  db: Database,
  name: string,
  options: CallOptions | undefined,
): Promise<Lease<Database> | undefined> {
  const deadline = deadlineFor(name, options);
  try {
    const pending = driver.borrow(db);
    return pending && (await leaseBy(pending, deadline));
  } catch (error) {
    throw failureOn(driver, undefined, name, error);
  } finally {
    deadline?.dispose();
  }
}

/** `options` apply to the opening and to each move. */
export async function scroll<Row>(
  db: Database,
  query: Definition & Readable,
  params: object | undefined,
  options: CallOptions | undefined,
): Promise<ScrollCursor<Row>> {
  const { name } = query;
  const request = bind(query, params);
  const lease = await borrow(db, name, options);
  const connection = lease?.connection ?? db;
  const step = <T>(work: () => Promise<T>, limits: CallOptions | undefined): Promise<T> =>
    withConnection(driver, connection, { name, requests: [request], work }, limits);
  const cursor = await step(async () => {
    const session = sessionOf(connection);
    if (session instanceof PackageSession) throw refusal("the odbc package has no scrollable cursor");
    await session.admit(request, query.columns);
    return openScrollingCursor(session as NativeSession, session.keepingRows(request));
  }, options).catch((error: unknown) => {
    if (lease !== undefined) giveBack(lease);
    throw error;
  });
  let closed: Promise<void> | undefined;
  async function move(orientation: number, offset = 0): Promise<Row | null> {
    if (!Number.isSafeInteger(offset)) throw new ParameterError(name, "position", "must be a whole number");
    if (closed !== undefined)
      throw failureOn(driver, undefined, name, OdbcError.of("24000", "the cursor is closed"));
    return (readMany(query, await step(() => cursor.move(orientation, offset), options))[0] ??
      null) as Row | null;
  }
  return {
    first: () => move(moves.first),
    last: () => move(moves.last),
    next: () => move(moves.next),
    previous: () => move(moves.previous),
    absolute: (position) => move(moves.absolute, position),
    relative: (offset) => move(moves.relative, offset),
    close: () =>
      (closed ??= step(() => cursor.close(), undefined).finally(() => {
        if (lease !== undefined) giveBack(lease);
      })),
  };
}
