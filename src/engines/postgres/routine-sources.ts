import type { Direction } from "../../syntax/query.js";
import type { Routine } from "../routines/routine.js";
import { lookup } from "./batched.js";
import type { RoutineArgument, RoutineRow } from "./catalog.js";
import type { Session } from "./session.js";

interface SourceRow {
  readonly key: number;
  readonly source: string | null;
  readonly settings: readonly string[] | null;
  readonly returnsCursor: boolean;
  /** Of every argument, qualified; empty for a pseudo-type such as `anyelement`. */
  readonly types: readonly string[];
}

export interface PostgresRoutine extends Routine {
  /** Of its own `SET search_path`. */
  readonly searchPath: string | undefined;
}

const cursorType = "pg_catalog.refcursor";

const sources = `
  SELECT p.oid::int8 AS key, CASE WHEN l.lanname = 'plpgsql' THEN p.prosrc END AS source, p.proconfig AS settings,
    p.prorettype = '${cursorType}'::regtype AS "returnsCursor",
    ARRAY(
      SELECT CASE WHEN t.typtype = 'p' THEN '' ELSE pg_catalog.format('%I.%I', n.nspname, t.typname) END
      FROM pg_catalog.unnest(COALESCE(p.proallargtypes, p.proargtypes::oid[])) WITH ORDINALITY a (type, place)
      JOIN pg_catalog.pg_type t ON t.oid = a.type JOIN pg_catalog.pg_namespace n ON n.oid = t.typnamespace
      ORDER BY place
    ) AS types
  FROM pg_catalog.pg_proc p JOIN pg_catalog.pg_language l ON l.oid = p.prolang
  WHERE p.oid = ANY (ARRAY(SELECT pg_catalog.json_array_elements_text($1)::oid))`;

const directions: Readonly<Record<RoutineArgument["mode"], Direction>> = {
  i: "in",
  v: "in",
  b: "inout",
  o: "out",
  t: "out",
};

/** The routine as far as matching a call needs it: without its source and the names of its types. */
export function signatureOf(row: RoutineRow): Routine {
  const inputs = row.arguments.filter(({ mode }) => directions[mode] !== "out");
  const optional = inputs.slice(inputs.length - row.defaults);
  const parameters = row.arguments.map((argument) => ({
    name: argument.name,
    direction: directions[argument.mode],
    type: "",
    optional: optional.includes(argument),
    variadic: argument.mode === "v",
    unwritten: !row.isProcedure && !inputs.includes(argument),
  }));
  return { schema: row.schema, name: row.key, parameters, source: undefined };
}

export function createSourceReader(session: Session): (row: RoutineRow) => Promise<PostgresRoutine> {
  const read = lookup<number, SourceRow>((oids) => session.read(sources, oids));
  return async (row) => {
    const [found] = await read(row.oid);
    const signature = signatureOf(row);
    const setting = (name: string): string | undefined =>
      found?.settings?.find((one) => one.startsWith(`${name}=`))?.slice(name.length + 1);
    const parameters = signature.parameters.map((parameter, at) => {
      const type = found?.types[at] ?? "";
      return { ...parameter, type, cursor: type === cursorType };
    });
    const outputs = parameters.filter(({ direction }) => direction !== "in");
    const hasCursors = found?.returnsCursor === true || outputs.some(({ cursor }) => cursor);
    const returnsCursors = row.returnsSet ? "many" : outputs.length === 0 && "one";
    const option =
      setting("plpgsql.variable_conflict") === "use_column" ? "#variable_conflict use_column\n" : "";
    return {
      ...signature,
      parameters,
      source: typeof found?.source === "string" ? option + found.source : undefined,
      searchPath: setting("search_path"),
      ...(hasCursors && returnsCursors && { returnsCursors }),
    };
  };
}
