import type { Dialect } from "../../../syntax/dialect.js";
import { isKeyword, type Token } from "../../../syntax/lexer.js";
import { oids } from "../../postgres/built-in-types.js";
import type { Catalog } from "../../postgres/catalog.js";
import type { Prepared, ServerError } from "../../postgres/session.js";
import type { Field } from "../../postgres/wire.js";
import { readCallTokens } from "../../routines/read-call.js";
import { tokensOf } from "../../routines/tokens.js";
import { refused, type Connection, type DriverColumn } from "../connection.js";
import { verbIndex } from "../statement-text.js";
import { callTypes } from "./postgres-call-types.js";
import { parameterOids, readJson, serverError } from "./postgres-requests.js";

interface Accepted {
  readonly sql: string;
  readonly tokens: readonly Token[];
  readonly columns: readonly DriverColumn[];
  readonly parameterCount: number;
}

interface Source {
  readonly key: string;
  readonly tableID: number;
  readonly columnID: number;
  readonly dataTypeModifier: number;
}

const sourcesSql = `
  SELECT key, c.oid::int8 AS "tableID", a.attnum AS "columnID", a.atttypmod AS "dataTypeModifier"
  FROM pg_catalog.json_array_elements_text($1::json) key
  JOIN pg_catalog.pg_namespace n ON n.nspname = key::json->>'schema'
  JOIN pg_catalog.pg_class c ON c.relnamespace = n.oid AND c.relname = key::json->>'table'
  JOIN pg_catalog.pg_attribute a ON a.attrelid = c.oid AND a.attname = key::json->>'column'`;

const typesSql = `
  SELECT typname AS key, oid::int8 AS oid FROM pg_catalog.pg_type
  WHERE typnamespace = 'pg_catalog'::regnamespace AND typname IN (SELECT pg_catalog.json_array_elements_text($1::json))`;

/** The same statement with one more parameter for each column, which the server gives that column's type. */
function withColumnParameters({ sql, tokens, columns, parameterCount }: Accepted): string {
  if (columns.length === 0) return sql;
  const names = columns.map((_, at) => `c${at}`);
  const probes = names.map((name, at) => `COALESCE(${name}, $${parameterCount + at + 1})`);
  // A WITH clause that writes must stay at the top.
  const main = isKeyword(tokens[0], "WITH") ? tokens[verbIndex(tokens)]?.start : undefined;
  const before = main === undefined ? "WITH" : `${sql.slice(0, main)},`;
  return `${before} sqlwright_rows (${names.join(", ")}) AS (${sql.slice(main)}\n) SELECT ${probes.join(", ")} FROM sqlwright_rows`;
}

async function accept(
  connection: Connection,
  dialect: Dialect,
  sql: string,
): Promise<Accepted | ServerError> {
  const tokens = tokensOf(sql, dialect);
  const operator = tokens.find(({ kind, text }) => kind === "operator" && text.includes("?"));
  if (operator !== undefined) {
    const message = `the ODBC driver would take the \`?\` of the operator \`${operator.text}\` for a parameter`;
    return {
      code: "42601",
      message,
      hint: "use the operator's function, such as `jsonb_exists(doc, 'key')`",
      offset: operator.start,
    };
  }
  const reply = await connection.prepare(sql, { typeNames: true, baseColumns: true });
  if (refused(reply)) return serverError(reply, sql);
  const numbers = tokens.flatMap(({ kind, text }) => (kind === "marker" ? [Number(text.slice(1))] : []));
  return { sql, tokens, columns: reply.columns, parameterCount: Math.max(0, ...numbers) };
}

/** For each statement, the OIDs of its parameters and then of as many columns as could be learnt. */
async function readOids(
  connection: Connection,
  dialect: Dialect,
  catalog: Catalog,
  accepted: readonly Accepted[],
): Promise<Map<Accepted, readonly number[]>> {
  const found = new Map<Accepted, readonly number[]>();
  const single = accepted.filter(({ tokens }) => !tokens.some(({ text }) => text === ";"));
  const plain = single.filter(({ tokens }) => !isKeyword(tokens[0], "CALL"));
  for (const form of [withColumnParameters, ({ sql }: Accepted): string => sql]) {
    const open = plain.filter((one) => !found.has(one) && one.parameterCount + one.columns.length > 0);
    const answers = await parameterOids(connection, open.map(form));
    open.forEach((one, at) => answers[at] && found.set(one, answers[at]));
  }
  for (const one of single.filter((other) => !plain.includes(other))) {
    const call = readCallTokens(one.tokens, dialect);
    const types = call && (await callTypes(connection, catalog, dialect, call, one.columns));
    if (types !== undefined) found.set(one, types);
  }
  return found;
}

/**
 * What the protocol would say of each statement. The driver gives the errors and the columns' names, but
 * calls an array, an enum and JSON alike text, so the types come from the server's own PREPARE.
 */
export async function describeAll(
  connection: Connection,
  dialect: Dialect,
  catalog: Catalog,
  statements: readonly string[],
): Promise<(Prepared | ServerError)[]> {
  const replies = await Promise.all(statements.map((sql) => accept(connection, dialect, sql)));
  const accepted = replies.filter((reply): reply is Accepted => !("code" in reply));
  const found = await readOids(connection, dialect, catalog, accepted);
  const columns = accepted.flatMap((one) => one.columns);
  const lookUp = async <Row extends { readonly key: string }>(
    sql: string,
    keys: string[],
  ): Promise<Map<string, Row>> => {
    const rows =
      keys.length === 0 ? [] : await readJson<Row>(connection, sql, JSON.stringify([...new Set(keys)]));
    return new Map(rows.map((row) => [row.key, row]));
  };
  const sources = await lookUp<Source>(
    sourcesSql,
    columns.flatMap(({ base }) => (base ? [JSON.stringify(base)] : [])),
  );
  const named = await lookUp<{ key: string; oid: number }>(
    typesSql,
    columns.map(({ typeName = "" }) => typeName),
  );

  return replies.map((reply) => {
    if ("code" in reply) return reply;
    const types = found.get(reply) ?? [];
    const fields = reply.columns.map(({ name, base, typeName = "" }, at): Field => {
      const { tableID = 0, columnID = 0, dataTypeModifier = -1 } = sources.get(JSON.stringify(base)) ?? {};
      const byName = typeName === "unknown" ? undefined : named.get(typeName)?.oid;
      return {
        name,
        tableID,
        columnID,
        dataTypeModifier,
        dataTypeID: types[reply.parameterCount + at] || (byName ?? oids.text),
      };
    });
    return {
      parameterTypes: types.slice(0, reply.parameterCount),
      fields: fields.length === 0 ? undefined : fields,
    };
  });
}
