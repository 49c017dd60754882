import type {
  Catalog as AnalyserCatalog,
  Relation,
  RelationColumn,
  UserFunction,
} from "../../analysis/catalog.js";
import type { Catalog } from "./catalog.js";
import type { DeclaredTypeReader } from "./declared-types.js";
import type { Session } from "./session.js";
import type { TypeReader } from "./types.js";

interface RelationRow {
  readonly place: number;
  readonly oid: number;
  readonly schema: string;
  readonly name: string;
  readonly isTable: boolean;
  readonly definition: string | null;
  readonly hasRules: boolean;
  readonly intercepted: boolean;
}

interface FunctionRow {
  readonly name: string;
  readonly aggregate: boolean;
  readonly returnsSet: boolean;
  /** It is the user's, and a call without a schema can reach it. */
  readonly shadows: boolean;
  readonly parameters: readonly number[];
  readonly result: number;
}

// A row trigger (bit 1) that runs before (2) or instead (64) may be on a partition or an heir.
const relations = `
  SELECT wanted.place, c.oid::int8 AS oid, n.nspname AS schema, c.relname AS name,
    c.relkind IN ('r', 'p') AS "isTable",
    CASE WHEN c.relkind IN ('v', 'm') THEN pg_catalog.pg_get_viewdef(c.oid) END AS definition,
    EXISTS (SELECT FROM pg_catalog.pg_rewrite WHERE ev_class = c.oid AND ev_type <> '1' AND is_instead) AS "hasRules",
    EXISTS (
      WITH RECURSIVE family (oid) AS (
        SELECT c.oid UNION SELECT inhrelid FROM pg_catalog.pg_inherits JOIN family ON inhparent = family.oid)
      SELECT FROM family JOIN pg_catalog.pg_class member USING (oid)
      WHERE member.relkind = 'f' OR member.relhastriggers AND EXISTS (
        SELECT FROM pg_catalog.pg_trigger WHERE tgrelid = member.oid AND tgtype & 1 <> 0 AND tgtype & 66 <> 0)
    ) AS intercepted
  FROM pg_catalog.json_array_elements($1) WITH ORDINALITY wanted (path, place)
  JOIN pg_catalog.pg_class c ON c.relname = (path ->> -1)::name
  JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
  WHERE CASE WHEN path ->> -2 IS NULL THEN pg_catalog.pg_table_is_visible(c.oid) ELSE n.nspname = path ->> -2 END`;

// The functions of these extensions are known to the rules, or act as the built-in ones of their names do.
const functions = `
  SELECT pg_catalog.lower(p.proname) AS name, p.prokind = 'a' AS aggregate, p.proretset AS "returnsSet",
    p.proargtypes::oid[]::int8[] AS parameters, p.prorettype::int8 AS result,
    p.oid >= 16384 AND pg_catalog.pg_function_is_visible(p.oid) AND NOT EXISTS (
      SELECT FROM pg_catalog.pg_depend d JOIN pg_catalog.pg_extension e ON e.oid = d.refobjid
      WHERE d.classid = p.tableoid AND d.objid = p.oid AND d.deptype = 'e'
        AND e.extname IN ('citext', 'pgcrypto', 'uuid-ossp', 'pg_trgm', 'unaccent')
    ) AS shadows
  FROM pg_catalog.pg_proc p
  WHERE p.prokind <> 'p' AND pg_catalog.lower(p.proname) IN (SELECT pg_catalog.json_array_elements_text($1))`;

/** With the OIDs of their types. */
const systemColumns = Object.entries({ ctid: 27, xmin: 28, xmax: 28, tableoid: 26 });

export function createAnalyserCatalog(
  session: Session,
  catalog: Catalog,
  readType: TypeReader,
  readDeclaredType: DeclaredTypeReader,
): AnalyserCatalog {
  async function relation(row: RelationRow): Promise<Relation> {
    const own = (await catalog.columns(row.oid)).map(
      async ({ name, type, modifier, notNull, generated }): Promise<RelationColumn> => ({
        name,
        type: await readType(type, modifier),
        nullable: !notNull,
        ...(generated && { generated }),
      }),
    );
    const system = (row.isTable ? systemColumns : []).map(async ([name, oid]): Promise<RelationColumn> => ({
      name,
      type: await readType(oid),
      nullable: false,
      hidden: true,
    }));
    return {
      schema: row.schema,
      name: row.name,
      columns: await Promise.all([...own, ...system]),
      ...(row.definition !== null && { definition: row.definition }),
      ...((row.intercepted || row.hasRules) && { intercepted: true }),
      ...(row.hasRules && { rewritten: true }),
    };
  }

  async function userFunction(overloads: readonly FunctionRow[]): Promise<UserFunction | undefined> {
    const [only, second] = overloads;
    if (only === undefined) return undefined;
    const kind = {
      aggregate: overloads.some(({ aggregate }) => aggregate),
      returnsSet: overloads.some(({ returnsSet }) => returnsSet),
    };
    if (!overloads.some(({ shadows }) => shadows)) return { ...kind, builtIn: true };
    const oids = [only.result, ...only.parameters];
    const rows = second === undefined ? await Promise.all(oids.map((oid) => catalog.type(oid))) : [undefined];
    // A pseudo-type such as `anyelement` says nothing of a call.
    if (rows.some((type) => type === undefined || type.form === "p")) return kind;
    const [result, ...parameters] = await Promise.all(oids.map((oid) => readType(oid)));
    return { ...kind, parameters, ...(result && { result }) };
  }

  return {
    async relations(paths) {
      const rows = await session.read<RelationRow>(relations, JSON.stringify(paths));
      const found = new Map(rows.map((row) => [row.place - 1, row]));
      return Promise.all(
        paths.map(async (_, at) => {
          const row = found.get(at);
          return row && relation(row);
        }),
      );
    },
    async functions(names) {
      const overloads = new Map(names.map((name): [string, FunctionRow[]] => [name, []]));
      for (const row of await session.read<FunctionRow>(functions, JSON.stringify(names))) {
        overloads.get(row.name)?.push(row);
      }
      return Promise.all(names.map((name) => userFunction(overloads.get(name) ?? [])));
    },
    types: (names) => Promise.all(names.map(async (name) => (await readDeclaredType(name))?.type)),
  };
}
