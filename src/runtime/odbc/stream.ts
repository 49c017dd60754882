import type { CallOptions, Definition, Request } from "../core/definition.js";
import type { Readable } from "../modes/fetch.js";
import { streamer, type Cursor } from "../modes/stream.js";
import { declareCursor } from "../postgres/declared-cursor.js";
import { driver, sessionOf, type Database } from "./driver.js";
import { openCursor } from "./native/cursor.js";
import type { NativeSession } from "./native/session.js";
import { PackageSession } from "./package/session.js";
import { scroll, type ScrollCursor } from "./scroll.js";

export interface RowStream<Row> extends AsyncGenerator<Row, void, undefined> {
  /** Runs the query with a cursor that moves in any direction, in place of a loop over the rows. */
  scroll(): Promise<ScrollCursor<Row>>;
}

async function open(connection: Database, bound: Request): Promise<Cursor> {
  const session = sessionOf(connection);
  const request = session.keepingRows(bound);
  const { name, columns = [] } = request.definition;
  await session.admit(request, columns);
  if (!session.profile.declaresCursors)
    return session instanceof PackageSession
      ? session.openCursor(request)
      : openCursor(session as NativeSession, request);
  const once = (sql: string): Request => ({ ...request, sql, definition: { name, sql, prepare: false } });
  // sqlwright-allow sql-injection the cursor is declared for a generated statement
  // sqlwright-allow spliced-number the runtime makes up the name, and FETCH takes no parameter
  return declareCursor(driver, connection, request.sql, {
    declare: (sql) => session.query(once(sql)),
    fetch: (sql) => session.query({ ...once(sql), values: [] }, columns),
    close: (sql) => session.command(sql),
  });
}

const rowsOf = streamer(driver, open);

export function stream<Row>(
  db: Database,
  query: Definition & Readable,
  params: object | undefined,
  options: CallOptions | undefined,
): RowStream<Row> {
  return Object.assign(rowsOf<Row>(db, query, params, options), {
    scroll: () => scroll<Row>(db, query, params, options),
  });
}
