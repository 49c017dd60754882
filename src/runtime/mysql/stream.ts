import type { RawResult, Request } from "../core/definition.js";
import { streamer, type Cursor } from "../modes/stream.js";
import { connectionOf, driver, resultOf, valuesOf, type Database } from "./driver.js";
import { statusFlags } from "./protocol/constants.js";
import { ResultsReply, type RowSet } from "./protocol/replies.js";
import { fetchRequest } from "./protocol/requests.js";
import { readBinaryRow } from "./protocol/rows.js";

/** The first rows come at once; later fetches are sized by how wide those were. */
const firstFetchRows = 64;
const mostFetchRows = 2000;
const fetchBytes = 1_000_000;

/** The rows wait on the server, so that the connection is free between fetches and a slow reader is not cut off. */
async function openCursor(db: Database, request: Request): Promise<Cursor> {
  const connection = connectionOf(db);
  // A statement has one cursor, so it is shared with no other call.
  const id = await connection.prepare(request.sql);
  const opened = await connection
    .guarded(async () => {
      const reply = await connection.execute(id, valuesOf(request), true);
      connection.checkNotKilled();
      return reply;
    })
    .catch((error: unknown) => {
      connection.close(id);
      throw error;
    });
  const first: RowSet = opened.sets[0] ?? { fields: [], rows: [] };
  // Anything but a SELECT has no cursor, and has sent its rows already.
  let ended = (opened.status & statusFlags.cursor) === 0;
  let count = firstFetchRows;
  return {
    async fetch(): Promise<RawResult> {
      if (ended) return resultOf({ fields: first.fields, rows: first.rows.splice(0) }, request);
      const reply = await connection.send(
        fetchRequest(id, count),
        new ResultsReply(readBinaryRow, first.fields),
      );
      ended = (reply.status & statusFlags.lastRow) !== 0;
      count = Math.max(1, Math.min(mostFetchRows, Math.floor((fetchBytes * count) / (reply.size + 1))));
      return resultOf(reply.sets[0] as RowSet, request);
    },
    close(): Promise<void> {
      connection.close(id);
      return Promise.resolve();
    },
  };
}

export const stream = streamer(driver, openCursor);
