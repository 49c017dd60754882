import type { Dialect } from "../../syntax/dialect.js";
import type { Routine, RoutineHost } from "../routines/routine.js";
import type { RoutineRow } from "./catalog.js";
import { describeStatement } from "./describe.js";
import { visibleRoutines } from "./find-procedure.js";
import { startInquiry, type Inquiry } from "./inquiry.js";
import { createSourceReader } from "./routine-sources.js";
import type { Session } from "./session.js";

export interface PostgresHost extends RoutineHost {
  readRoutine(row: RoutineRow, caller?: Routine): Promise<Routine>;
}

export function createRoutineHost(session: Session, dialect: Dialect, inquiry: Inquiry): PostgresHost {
  const readSource = createSourceReader(session);
  const bySearchPath = new Map<string, Inquiry>();
  const byRoutine = new WeakMap<Routine, Inquiry>();
  const inquiryOf = (routine: Routine | undefined): Inquiry => (routine && byRoutine.get(routine)) ?? inquiry;

  /** A routine reads names through its own search path, else through its caller's. */
  async function readRoutine(row: RoutineRow, caller?: Routine): Promise<Routine> {
    const routine = await readSource(row);
    const path = routine.searchPath;
    if (path !== undefined && !bySearchPath.has(path))
      bySearchPath.set(path, startInquiry(session.within(path), dialect));
    byRoutine.set(routine, (path === undefined ? undefined : bySearchPath.get(path)) ?? inquiryOf(caller));
    return routine;
  }

  return {
    dialect,
    readRoutine,
    async findRoutines(name, caller) {
      const rows = await visibleRoutines(inquiryOf(caller).catalog, name);
      return Promise.all(rows.map((row) => readRoutine(row, caller)));
    },
    resolveTypes: (names, within) =>
      Promise.all(names.map(async (name) => (await inquiryOf(within).readDeclaredType(name))?.type)),
    describe: (requests, within) =>
      Promise.all(requests.map((request) => describeStatement(inquiryOf(within), request))),
    // A user's type is written with its schema, so that it means the same under any search path.
    typeText: ({ name, aliases: [first = ""] = [] }) => (/^(?!pg_catalog\.).+\./.test(first) ? first : name),
  };
}
