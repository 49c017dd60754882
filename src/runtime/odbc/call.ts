import type { Column, RawResult, Request } from "../core/definition.js";
import { ResultError } from "../core/errors.js";
import { atomically } from "../core/unit.js";
import { caller, type CallDefinition, type RawCall } from "../modes/call.js";
import type { CallPlan, RowItem } from "./contract.js";
import { driver, sessionOf, type Database } from "./driver.js";
import { callWithMarkers } from "./native/call.js";
import type { NativeSession } from "./native/session.js";
import { PackageSession, refuseLosses } from "./package/session.js";
import type { Session } from "./session.js";
import { text } from "./types.js";

type Definition = CallDefinition<CallPlan>;

const untyped: Column = { name: "", key: "", sqlType: "", type: text };

/** The request with one value for each marker, all of which are IN. */
function inMarkerOrder(request: Request, { plan }: Definition): Request {
  return {
    ...request,
    values: plan.markers.map(({ bind = -1 }) => request.values[bind] ?? null),
    parameters: plan.markers.map(({ bind = -1 }) => request.parameters[bind] ?? untyped),
  };
}

/** A cursor's name cannot be bound. It comes from the server, and goes back as a quoted identifier. */
async function fetchCursor(
  session: Session,
  name: string | null,
  { name: query }: Definition,
  columns: readonly Column[],
): Promise<RawResult> {
  if (name === null) return { names: columns.map((column) => column.name), rows: [], rowCount: 0 };
  // sqlwright-allow sql-injection the server chose the name, and FETCH takes no parameter
  const cursor = `"${name.replaceAll('"', '""')}"`;
  const sql = `FETCH ALL FROM ${cursor}`;
  const result = await session.query(
    { sql, values: [], parameters: [], definition: { name: query, sql, prepare: false } },
    columns,
  );
  await session.command(`CLOSE ${cursor}`);
  return result;
}

async function callWithRow(
  session: Session,
  request: Request,
  definition: Definition,
  items: readonly RowItem[],
): Promise<RawCall> {
  const columnOf = (item: RowItem): Column | undefined =>
    item === "return" ? definition.returnValue : definition.out[Number(item)];
  const { names, rows, warnings } = await session.query(
    inMarkerOrder(request, definition),
    items.map((item) => columnOf(item) ?? untyped),
  );
  if (names.length !== items.length) {
    const counts = `expected ${String(items.length)} OUT value(s) and cursor(s) but got ${String(names.length)}`;
    throw new ResultError(
      definition.name,
      "shape",
      `${counts}. The routine has changed; run \`sqlwright generate\`.`,
    );
  }
  const sets: RawResult[] = [];
  for (const name of rows.flatMap((row) => row.filter((_, at) => items[at] === "cursor")))
    sets.push(
      await fetchCursor(session, name as string | null, definition, definition.sets[sets.length] ?? []),
    );
  const valueOf = (item: RowItem): unknown => rows[0]?.[items.indexOf(item)] ?? null;
  return {
    out: definition.out.map((_, index) => valueOf(index)),
    returnValue: valueOf("return"),
    sets,
    warnings,
  };
}

async function perform(connection: Database, request: Request, definition: Definition): Promise<RawCall> {
  const session = sessionOf(connection);
  const { row, markers } = definition.plan;
  const columns = [
    ...definition.out,
    ...definition.sets.flat(),
    ...(definition.returnValue ? [definition.returnValue] : []),
  ];
  if (session instanceof PackageSession)
    refuseLosses(columns, row === undefined ? definition.sets.length : 1, markers);
  await session.admit(request, columns);
  if (row !== undefined) {
    const work = (): Promise<RawCall> => callWithRow(session, request, definition, row);
    // A cursor lasts only as long as its transaction; but inside one, a procedure may not COMMIT.
    return row.includes("cursor") ? atomically(driver, connection, work) : work();
  }
  if (!(session instanceof PackageSession))
    return callWithMarkers(session as NativeSession, request, definition);
  const result = await session.query(inMarkerOrder(request, definition), definition.sets[0] ?? []);
  return { out: [], sets: result.names.length > 0 ? [result] : [] };
}

export const call = caller(driver, perform);
