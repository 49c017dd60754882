import type { RawResult, Request } from "../core/definition.js";
import { streamer, type Cursor } from "../modes/stream.js";
import { declareCursor } from "./declared-cursor.js";
import { driver, sessionOf, type Database } from "./driver.js";
import { command } from "./library.js";

function openCursor(connection: Database, { sql, values, definition }: Request): Promise<Cursor> {
  const session = sessionOf(connection);
  const run = async (text: string): Promise<RawResult> =>
    (await session.run([{ ...command(text), columns: definition.columns }]))[0] as RawResult;
  const declare = (text: string): Promise<unknown> => session.run([{ sql: text, values, prepare: false }]);
  return declareCursor(driver, connection, sql, { declare, fetch: run, close: run });
}

export const stream = streamer(driver, openCursor);
