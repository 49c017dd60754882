import type { RawResult, Request } from "../../core/definition.js";
import type { Cursor } from "../../modes/stream.js";
import { info, returned, statementAttribute } from "../binding/codes.js";
import { SQLFetchScroll, SQLGetStmtAttr, SQLSetStmtAttr } from "../binding/functions.js";
import { Memory } from "../binding/memory.js";
import { OdbcError } from "../binding/odbc-error.js";
import { RowReader } from "../binding/row-reader.js";
import type { Statement } from "../binding/statement.js";
import { formsOf, readerOf } from "./results.js";
import type { NativeSession } from "./session.js";

/** `SQLFetchScroll`'s orientations. */
export const moves = { next: 1, first: 2, last: 3, previous: 4, absolute: 5, relative: 6 } as const;

export interface ScrollingCursor {
  /** The row moved to; none before the first or after the last. */
  move(orientation: number, offset: number): Promise<RawResult>;
  close(): Promise<void>;
}

const staticCursor = 3;
const staticOption = 0x10;

/** Runs a statement of its own, which stays open between uses of the connection. */
function open<T extends object>(
  session: NativeSession,
  request: Request,
  configure: ((statement: Statement) => void) | undefined,
  make: (statement: Statement) => T,
): Promise<T & { close(): Promise<void> }> {
  return session.use(true, async () => {
    const statement = await session.statements.open(request, configure);
    try {
      await session.start(statement, request);
      const cursor = make(statement);
      if (statement.link === session.link && !session.broken) session.cursors.add(statement);
      return { ...cursor, close: () => session.closeCursor(statement) };
    } catch (error) {
      await statement.free();
      throw error;
    }
  });
}

/** By now the statement may have been freed, and the connection be someone else's. */
function whileOpen<T>(session: NativeSession, statement: Statement, work: () => Promise<T>): Promise<T> {
  return session.cursors.has(statement)
    ? session.use(true, work)
    : Promise.reject(OdbcError.of("24000", "the cursor's connection is closed, or back in its pool"));
}

export function openCursor(session: NativeSession, request: Request): Promise<Cursor> {
  return open(session, request, undefined, (statement) => {
    const described = statement.columns();
    const names = described.map(({ name }) => name);
    const reader = readerOf(statement, described, request.definition.columns);
    const fetch = async (): Promise<RawResult> => {
      const rows: unknown[][] = [];
      while (rows.length === 0 && !reader.ended) await reader.read(rows);
      session.interrupter.throwIfStopped();
      return { names, rows, rowCount: rows.length, warnings: statement.warnings.splice(0) };
    };
    return { fetch: () => whileOpen(session, statement, fetch) };
  });
}

function makeScrollable(statement: Statement): void {
  const { link } = statement;
  const type = new Memory(8);
  // A driver that lacks the type may put another in its place, with only a warning.
  const accepted =
    (link.infoNumber(info.scrollOptions) & staticOption) !== 0 &&
    statement.attempt(SQLSetStmtAttr, statementAttribute.cursorType, staticCursor, 0) >= 0 &&
    statement.attempt(SQLGetStmtAttr, statementAttribute.cursorType, type, 0, 0) >= 0;
  if (!accepted || type.int() === 0)
    throw OdbcError.of(
      "HYC00",
      `${link.driverName} has no scrollable cursor on this connection; read the rows in order, or use \`:page\``,
    );
}

export function openScrollingCursor(session: NativeSession, request: Request): Promise<ScrollingCursor> {
  return open(session, request, makeScrollable, (statement) => {
    const described = statement.columns();
    const names = described.map(({ name }) => name);
    const reader = new RowReader(statement, formsOf(statement, described, request.definition.columns));
    const move = async (orientation: number, offset: number): Promise<RawResult> => {
      const rows: unknown[][] = [];
      if ((await statement.call(SQLFetchScroll, orientation, offset)) !== returned.noData)
        await reader.readCurrent(rows);
      return { names, rows, rowCount: rows.length };
    };
    return {
      move: (orientation: number, offset: number) =>
        whileOpen(session, statement, () => move(orientation, offset)),
    };
  });
}
