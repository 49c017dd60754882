import type { SqlType } from "../../../analysis/sql-type.js";
import type { RowItem } from "../../../runtime/odbc/contract.js";
import { dialects, type Dialect } from "../../../syntax/dialect.js";
import { tokenize } from "../../../syntax/lexer.js";
import { createEngine, readDialect } from "../../postgres/create-engine.js";
import type { CallShape, StatementRequest, StatementShape } from "../../statement.js";
import type { OpenBackend } from "../backend.js";
import { sessionOver } from "./postgres-session.js";

/** Without its schema, each of these would mean a length of one. */
const singleLength = /^pg_catalog\.(?:bit|char)$/;

function quoted(name: string): string {
  return /^[a-z_][a-z\d_]*$/.test(name) && !/^(?:user|order|group|table|char)$/.test(name)
    ? name
    : `"${name.replaceAll('"', '""')}"`;
}

function castName(type: SqlType): string {
  if (type.kind === "array" && type.name.endsWith("[]")) return `${castName(type.element)}[]`;
  const qualified = type.aliases?.find((alias) => alias.includes(".")) ?? `pg_catalog.${type.name}`;
  const dot = qualified.indexOf(".");
  const [schema, name] = [qualified.slice(0, dot), qualified.slice(dot + 1)];
  return schema === "pg_catalog" && !singleLength.test(qualified)
    ? name
    : `${quoted(schema)}.${quoted(name)}`;
}

/** A procedure's OUT values, and the names of its cursors, come as the one row of the call. */
function overOdbc(call: CallShape, dialect: Dialect, casts: readonly (string | undefined)[]): CallShape {
  const markers: { bind: number }[] = [];
  const pieces = tokenize(call.sql, dialect).map(({ kind, text }) => {
    if (kind !== "marker") return text;
    const bind = Number(text.slice(1)) - 1;
    const cast = casts[call.binds[bind] ?? -1];
    markers.push({ bind });
    return cast === undefined ? "?" : `CAST(? AS ${cast})`;
  });
  const { cursors = [], returns = false } = call.plan as { cursors?: number[]; returns?: boolean };
  let next = 0;
  const valueItem = (): RowItem => (!returns ? next++ : call.returnValue === undefined ? "ignore" : "return");
  const length = cursors.length + (returns ? 1 : call.outs.length);
  const row = Array.from({ length }, (_, at): RowItem => (cursors.includes(at) ? "cursor" : valueItem()));
  return { ...call, sql: pieces.join(""), plan: { markers, row } };
}

/** Each use of a parameter becomes a `?` of its own, which the server could no longer type by the others. */
function withCasts(shape: StatementShape, request: StatementRequest, dialect: Dialect): StatementShape {
  const added = shape.parameters.map(({ type, cast }, index) => {
    const isSplit =
      request.parameters[index]?.list === true ||
      request.markers.filter(({ parameter }) => parameter === index).length > 1;
    return isSplit && cast === undefined && type !== undefined ? castName(type) : undefined;
  });
  return {
    ...shape,
    parameters: shape.parameters.map((parameter, index) =>
      added[index] === undefined ? parameter : { ...parameter, cast: added[index] },
    ),
    ...(shape.call && { call: overOdbc(shape.call, dialect, added) }),
  };
}

export const openPostgresBackend: OpenBackend = async (connection) => {
  const dialect = await readDialect(sessionOver(connection, dialects.postgres));
  const engine = createEngine(sessionOver(connection, dialect), dialect);
  return {
    dialect,
    profile: { name: "PostgreSQL", tested: true },
    asksParameters: true,
    hasRoutines: true,
    sourceProbe: "SELECT prosrc FROM pg_catalog.pg_proc LIMIT 1",
    async describe(requests) {
      const outcomes = await engine.describe(requests);
      return outcomes.map(({ shape, problems }, at) => ({
        shape: shape && withCasts(shape, requests[at] as StatementRequest, dialect),
        problems,
      }));
    },
    resolveTypes: (names) => engine.resolveTypes(names),
    schemaVersion: () => engine.schemaVersion(),
  };
};
