import type { CallOptions, Definition, RawResult, Request } from "../core/definition.js";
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

async function open(connection: Database, request: Request): Promise<Cursor> {
  const session = sessionOf(connection);
  const { name, columns = [] } = request.definition;
  await session.admit(request, columns);
  if (session instanceof PackageSession) return session.openCursor(request);
  if (!session.profile.declaresCursors) return openCursor(session as NativeSession, request);
  const run = async (sql: string, values?: readonly unknown[]): Promise<RawResult> => {
    if (sql.startsWith("CLOSE")) return session.command(sql).then(() => ({ names: [], rows: [], rowCount: 0 }));
    const definition = { name, sql, prepare: false };
    return session.query(values === undefined ? { sql, definition, values: [], parameters: [] } : { ...request, sql, definition }, columns);
  };
  return declareCursor(driver, connection, request, run);
}

const rowsOf = streamer(driver, open);

export function stream<Row>(db: Database, query: Definition & Readable, params: object | undefined, options: CallOptions | undefined): RowStream<Row> {
  return Object.assign(rowsOf<Row>(db, query, params, options), { scroll: () => scroll<Row>(db, query, params, options) });
}
