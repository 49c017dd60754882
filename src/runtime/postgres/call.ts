import type { RawResult, Request } from "../core/definition.js";
import { ResultError } from "../core/errors.js";
import { atomically } from "../core/unit.js";
import { caller, type CallDefinition, type RawCall } from "../modes/call.js";
import { driver, sessionOf, type Database } from "./driver.js";
import { command } from "./library.js";

export interface CallPlan {
  /** The positions, from 0, of the refcursor columns in the statement's result. */
  readonly cursors: readonly number[];
  /** The only column is a function's return value. */
  readonly returns?: boolean;
}

type Definition = CallDefinition<CallPlan>;

/** A cursor's name cannot be bound. It comes from the server, and goes back as a quoted identifier. */
function quoted(cursor: string): string {
  return `"${cursor.replaceAll('"', '""')}"`;
}

function outValues({ name, out, plan }: Definition, { names, rows }: RawResult): unknown[] {
  const expected = plan.returns === true ? 1 : out.length + plan.cursors.length;
  if (names.length !== expected) {
    const counts = `expected ${String(expected)} OUT value(s) and cursor(s) but got ${String(names.length)}`;
    throw new ResultError(name, "shape", `${counts}. The routine has changed; run \`sqlwright generate\`.`);
  }
  return names.flatMap((_, position) =>
    plan.cursors.includes(position) ? [] : [rows[0]?.[position] ?? null],
  );
}

async function fetchSets(
  connection: Database,
  definition: Definition,
  result: RawResult,
): Promise<RawResult[]> {
  const cursors = result.rows.flatMap((row) => definition.plan.cursors.map((at) => row[at] as string | null));
  const open = new Set(cursors.filter((cursor) => cursor !== null));
  const fetches = cursors.flatMap((cursor, index) =>
    cursor === null
      ? []
      : [{ ...command(`FETCH ALL FROM ${quoted(cursor)}`), columns: definition.sets[index] }],
  );
  const closes = [...open].map((cursor) => command(`CLOSE ${quoted(cursor)}`));
  const fetched = open.size === 0 ? [] : await sessionOf(connection).run([...fetches, ...closes]);
  let next = 0;
  return cursors.map((cursor, index) => {
    if (cursor !== null) return fetched[next++] as RawResult;
    return { names: (definition.sets[index] ?? []).map((column) => column.name), rows: [], rowCount: 0 };
  });
}

function perform(connection: Database, request: Request, definition: Definition): Promise<RawCall> {
  async function work(): Promise<RawCall> {
    const result = await driver.execute(connection, request);
    const out = outValues(definition, result);
    const { warnings } = result;
    if (definition.plan.returns === true) return { out: [], returnValue: out[0], sets: [], warnings };
    return { out, sets: await fetchSets(connection, definition, result), warnings };
  }
  // A cursor lasts only as long as its transaction; but inside one, a procedure may not COMMIT.
  return definition.plan.cursors.length === 0 ? work() : atomically(driver, connection, work);
}

export const call = caller(driver, perform);
