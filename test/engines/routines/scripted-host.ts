import type { SqlType } from "../../../src/analysis/sql-type.js";
import { inferSets, type InferredSets } from "../../../src/engines/routines/infer-sets.js";
import type { Routine, RoutineHost, RoutineParameter } from "../../../src/engines/routines/routine.js";
import { findOutside, splitList, tokensOf } from "../../../src/engines/routines/tokens.js";
import type { ResultColumn, StatementOutcome, StatementRequest } from "../../../src/engines/statement.js";
import type { Dialect } from "../../../src/syntax/dialect.js";
import { isKeyword, unquoteIdentifier } from "../../../src/syntax/lexer.js";

const kinds: Record<string, SqlType["kind"]> = {
  int: "integer",
  integer: "integer",
  bigint: "bigint",
  varchar: "text",
  date: "date",
  double: "float",
};

/** Every table has these columns; `note` alone is nullable. */
const columns: Record<string, string> = {
  id: "int",
  big: "bigint",
  name: "varchar",
  note: "varchar",
  born: "date",
  ratio: "double",
};

function typeNamed(text: string): SqlType | undefined {
  const name = /^\w+/.exec(text.toLowerCase())?.[0] ?? "";
  const kind = kinds[name];
  return kind && ({ kind, name } as SqlType);
}

/** Reads the outermost select list. Like a server, it refuses a name that it does not have: any `v_…` or `p_…`. */
function describe({ sql, parameters }: StatementRequest, dialect: Dialect): StatementOutcome {
  const tokens = tokensOf(sql, dialect);
  const stray = tokens.find(({ text }) => /^(?:[vp]_|missing)/i.test(text));
  if (stray) return { shape: undefined, problems: [{ code: "sql-error", message: `no ${stray.text}` }] };
  const start = findOutside(tokens, (token) => isKeyword(token, "SELECT", "RETURNING", "OUTPUT")) + 1;
  const end = findOutside(tokens, (token) => isKeyword(token, "FROM", "VALUES"), start);
  const found = splitList(tokens.slice(start, end === -1 ? undefined : end)).flatMap(
    (item): ResultColumn[] => {
      const [first, last] = [item[0]!, item.at(-1)!];
      if (first.text === "*")
        return Object.entries(columns).map(([name, type]) => ({
          name,
          type: typeNamed(type)!,
          nullable: name === "note",
        }));
      const name = unquoteIdentifier(last).toLowerCase();
      const own = (item[1]?.text === "." ? item[2]! : first).text.toLowerCase();
      const declared =
        first.kind === "marker" ? parameters[Number(first.text.slice(1)) - 1]?.declared?.type : undefined;
      const type = declared ?? typeNamed(columns[own] ?? (first.kind === "number" ? "int" : "varchar"))!;
      return [{ name, type, nullable: declared !== undefined || own === "note" || own === "null" }];
    },
  );
  return {
    shape: { kind: "select", parameters: [], sets: [{ columns: found }], singleRow: false },
    problems: [],
  };
}

/** `parameters` is written as `p_id int, out p_rows cursor`. */
export function routine(
  name: string,
  source: string | undefined,
  parameters = "",
  more: Partial<Routine> = {},
): Routine {
  const read = (written: string): RoutineParameter => {
    const [type = "", name = "", direction] = written.trim().split(" ").reverse();
    return { name, type, direction: direction === "out" ? "out" : "in", cursor: type === "cursor" };
  };
  return { schema: "", name, source, parameters: parameters.split(",").filter(Boolean).map(read), ...more };
}

export interface Inferred extends InferredSets {
  /** `id int, note varchar? | name varchar`, or the message of the error. */
  readonly summary: string;
  /** What the host was asked to describe. */
  readonly described: readonly string[];
}

/** Infers the sets of the first routine, which may call the others. */
export async function infer(
  dialect: Dialect,
  routines: readonly Routine[],
  declaredSets: boolean[] = [],
): Promise<Inferred> {
  const described: string[] = [];
  const host: RoutineHost = {
    dialect,
    findRoutines: ({ name }) =>
      Promise.resolve(routines.filter((one) => one.name.toLowerCase() === name.toLowerCase())),
    resolveTypes: (names) => Promise.resolve(names.map(typeNamed)),
    describe(requests) {
      described.push(...requests.map(({ sql }) => sql));
      return Promise.resolve(requests.map((request) => describe(request, dialect)));
    },
  };
  const inferred = await inferSets(host, {
    request: { declaredSets },
    routine: routines[0]!,
    span: undefined,
  });
  const sets = inferred.sets.map((set) =>
    set.columns.map(({ name, type, nullable }) => `${name} ${type.name}${nullable ? "?" : ""}`).join(", "),
  );
  return { ...inferred, described, summary: inferred.problems[0]?.message ?? sets.join(" | ") };
}
