import { batched, lookup } from "./batched.js";
import type { Prepared, ServerError, Session } from "./session.js";

export interface TypeRow {
  readonly key: number;
  readonly schema: string;
  readonly name: string;
  /** How to write it in a cast, with no length. */
  readonly cast: string;
  /** `pg_type.typtype`: base, composite, domain, enum, pseudo, range or multirange. */
  readonly form: "b" | "c" | "d" | "e" | "p" | "r" | "m";
  /** Of a domain, with its length. */
  readonly base: number;
  readonly baseModifier: number;
  /** Of an array; otherwise 0. */
  readonly element: number;
  readonly delimiter: string;
  /** Of a composite. */
  readonly relation: number;
  readonly labels: readonly string[];
}

export interface ColumnRow {
  readonly key: number;
  readonly schema: string;
  readonly table: string;
  readonly name: string;
  readonly number: number;
  readonly type: number;
  readonly modifier: number;
  /** No row that a scan of the relation returns has a null here. */
  readonly notNull: boolean;
  readonly generated: boolean;
}

export interface RoutineArgument {
  /** Empty where it has none. */
  readonly name: string;
  readonly type: number;
  /** `pg_proc.proargmodes`: in, out, both, variadic or table column. */
  readonly mode: "i" | "o" | "b" | "v" | "t";
}

export interface RoutineRow {
  readonly key: string;
  readonly oid: number;
  readonly schema: string;
  /** The schema's place in the search path; null where it is not on it. */
  readonly rank: number | null;
  readonly isProcedure: boolean;
  readonly returnsSet: boolean;
  readonly arguments: readonly RoutineArgument[];
  /** How many of the last input arguments have a default. */
  readonly defaults: number;
  /** The element type of the variadic argument; otherwise 0. */
  readonly variadicType: number;
  readonly signature: string;
}

export interface NameRow {
  readonly key: string;
  readonly name: string;
  /** In quotes where it needs them. */
  readonly written: string;
}

/** What one run has asked of the database. Every method is batched, and reads only what it is asked for. */
export interface Catalog {
  prepare(sql: string): Promise<Prepared | ServerError>;
  /** Undefined for a type that was dropped meanwhile. */
  type(oid: number): Promise<TypeRow | undefined>;
  columns(relation: number): Promise<readonly ColumnRow[]>;
  routines(name: string): Promise<readonly RoutineRow[]>;
  /** For these two, the empty schema stands for the search path. */
  relationNames(schema: string): Promise<readonly NameRow[]>;
  routineNames(schema: string): Promise<readonly NameRow[]>;
  columnNames(relation: string): Promise<readonly NameRow[]>;
}

const keys = "SELECT pg_catalog.json_array_elements_text($1)";

// `name`, `point` and `int2vector` have an element type too, but not an array's text form.
const types = `
  SELECT t.oid::int8 AS key, n.nspname AS schema, t.typname AS name, t.typtype AS form,
    pg_catalog.format_type(t.oid, -1) AS cast, t.typbasetype::int8 AS base, t.typtypmod AS "baseModifier",
    CASE WHEN t.typinput = 'pg_catalog.array_in'::regproc THEN t.typelem::int8 ELSE 0 END AS element,
    t.typdelim AS delimiter, t.typrelid::int8 AS relation,
    ARRAY(SELECT enumlabel FROM pg_catalog.pg_enum WHERE enumtypid = t.oid ORDER BY enumsortorder) AS labels
  FROM pg_catalog.pg_type t JOIN pg_catalog.pg_namespace n ON n.oid = t.typnamespace
  WHERE t.oid = ANY (ARRAY(${keys}::oid))`;

// NOT NULL is not enforced on a foreign table, may be dropped by an heir, and may be NOT VALID.
const columns = `
  SELECT c.oid::int8 AS key, n.nspname AS schema, c.relname AS table, a.attname AS name, a.attnum AS number,
    a.atttypid::int8 AS type, a.atttypmod AS modifier,
    a.attgenerated <> '' AS generated,
    a.attnotnull AND NOT EXISTS (
      WITH RECURSIVE family (oid) AS (
        SELECT c.oid
        UNION SELECT inhrelid FROM pg_catalog.pg_inherits JOIN family ON inhparent = family.oid AND c.relhassubclass)
      SELECT FROM family JOIN pg_catalog.pg_class member USING (oid)
      JOIN pg_catalog.pg_attribute own ON own.attrelid = member.oid AND own.attname = a.attname
      WHERE member.relkind NOT IN ('r', 'p') OR NOT own.attnotnull OR EXISTS (
        SELECT FROM pg_catalog.pg_constraint k
        WHERE k.conrelid = member.oid AND k.contype = 'n' AND NOT k.convalidated AND own.attnum = ANY (k.conkey))
    ) AS "notNull"
  FROM pg_catalog.pg_class c
  JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
  JOIN pg_catalog.pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
  WHERE c.oid = ANY (ARRAY(${keys}::oid))
  ORDER BY c.oid, a.attnum`;

const routines = `
  SELECT p.proname AS key, p.oid::int8 AS oid, n.nspname AS schema, p.prokind = 'p' AS "isProcedure",
    pg_catalog.array_position(pg_catalog.current_schemas(true), n.nspname) AS rank,
    p.proretset AS "returnsSet", p.pronargdefaults AS defaults, p.provariadic::int8 AS "variadicType",
    pg_catalog.format('%I(%s)', p.proname, pg_catalog.pg_get_function_arguments(p.oid)) AS signature,
    ARRAY(
      SELECT pg_catalog.json_build_object(
        'name', COALESCE(p.proargnames[place], ''), 'type', type::int8, 'mode', COALESCE(p.proargmodes[place], 'i'))
      FROM pg_catalog.unnest(COALESCE(p.proallargtypes, p.proargtypes::oid[])) WITH ORDINALITY a (type, place)
      ORDER BY place
    ) AS arguments
  FROM pg_catalog.pg_proc p JOIN pg_catalog.pg_namespace n ON n.oid = p.pronamespace
  WHERE p.proname = ANY (ARRAY(${keys}::name))
  ORDER BY rank, signature`;

function namesBySchema(objects: string): string {
  return `
    SELECT DISTINCT key, name, pg_catalog.quote_ident(name) AS written
    FROM pg_catalog.unnest(ARRAY(${keys})) key
    JOIN pg_catalog.pg_namespace n
      ON n.nspname = key OR key = '' AND n.nspname = ANY (pg_catalog.current_schemas(true))
    JOIN (${objects}) o (name, namespace) ON o.namespace = n.oid
    ORDER BY name`;
}

const isQueryable = "relkind IN ('r', 'p', 'v', 'm', 'f')";
const relationNames = namesBySchema(
  `SELECT relname, relnamespace FROM pg_catalog.pg_class WHERE ${isQueryable}`,
);
const routineNames = namesBySchema("SELECT proname, pronamespace FROM pg_catalog.pg_proc");

const columnNames = `
  SELECT c.relname AS key, a.attname AS name, pg_catalog.quote_ident(a.attname) AS written
  FROM pg_catalog.pg_class c
  JOIN pg_catalog.pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
  WHERE c.relname = ANY (ARRAY(${keys}::name)) AND ${isQueryable}
  ORDER BY a.attnum, a.attname`;

export function createCatalog(session: Session): Catalog {
  const reader = <Row extends { readonly key: string | number }>(
    sql: string,
  ): ((key: Row["key"]) => Promise<readonly Row[]>) => lookup((wanted) => session.read<Row>(sql, wanted));
  const typeRows = reader<TypeRow>(types);
  return {
    prepare: batched((statements) => session.describe(statements)),
    type: async (oid) => (await typeRows(oid))[0],
    columns: reader<ColumnRow>(columns),
    routines: reader<RoutineRow>(routines),
    relationNames: reader<NameRow>(relationNames),
    routineNames: reader<NameRow>(routineNames),
    columnNames: reader<NameRow>(columnNames),
  };
}
