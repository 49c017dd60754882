import { SetupError } from "../../../diagnostics/setup-error.js";
import type { ServerError } from "../../postgres/session.js";
import { plainMessage, refused, type Connection, type Refusal } from "../connection.js";

/** psqlODBC joins the fields of an error into one message, with a line of its own at the end. */
export function serverError({ sqlState, message }: Refusal, sql: string): ServerError {
  const fields = message.replace(/;\n[^\n]*$/, "").split(/\n(?=[A-Z_]+: )/);
  const field = (name: string): string | undefined =>
    fields.find((text) => text.startsWith(`${name}: `))?.slice(name.length + 2);
  const position = Number(field("STATEMENT_POSITION"));
  return {
    code: sqlState,
    message: plainMessage(fields[0] ?? "").replace(/^[A-Z]+: /, ""),
    detail: field("DETAIL"),
    hint: field("HINT"),
    offset:
      position > 0
        ? Array.from(sql)
            .slice(0, position - 1)
            .join("").length
        : undefined,
  };
}

/** Runs a catalog query, whose markers are `$1` to `$n`. */
export function runNumbered(
  connection: Connection,
  sql: string,
  values: readonly string[],
): ReturnType<Connection["run"]> {
  const bound: string[] = [];
  const text = sql.replace(
    /\$(\d+)/g,
    (_, number: string) => (bound.push(values[Number(number) - 1] ?? ""), "?"),
  );
  return connection.run(text, ...bound);
}

function unreadable(refusal: Refusal): SetupError {
  return new SetupError({
    code: "connection-failed",
    message: `PostgreSQL's catalog could not be read: ${serverError(refusal, "").message}`,
    hint: 'connect as a role that may read pg_catalog and use plpgsql, or set `"dialect": "standard"` to use ODBC\'s own calls alone',
  });
}

export async function readJson<Row>(
  connection: Connection,
  sql: string,
  ...values: string[]
): Promise<Row[]> {
  const reply = await runNumbered(
    connection,
    `SELECT pg_catalog.row_to_json(found)::text FROM (${sql}) found`,
    values,
  );
  if (refused(reply)) throw unreadable(reply);
  return reply.rows.map(([row]) => JSON.parse(row ?? "null") as Row);
}

// EXECUTE runs the PREPARE, which parses the statement and no more.
const prepareEach = `DO $do$
  DECLARE body text; answers json[] = '{}';
  BEGIN
    FOR body IN SELECT pg_catalog.json_array_elements_text(pg_catalog.current_setting('sqlwright.statements')::json) LOOP
      BEGIN
        EXECUTE 'PREPARE sqlwright_types AS ' || body;
        answers = answers || (SELECT pg_catalog.to_json(parameter_types::oid[]::int8[])
          FROM pg_catalog.pg_prepared_statements WHERE name = 'sqlwright_types');
        EXECUTE 'DEALLOCATE sqlwright_types';
      EXCEPTION WHEN OTHERS THEN
        answers = answers || 'null'::json;
      END;
    END LOOP;
    PERFORM pg_catalog.set_config('sqlwright.statements', pg_catalog.to_json(answers)::text, false);
  END $do$`;

/**
 * The OIDs of each statement's parameters, which the driver keeps to itself; null where it cannot be prepared.
 * No statement may hold a `;` outside its strings and comments.
 */
export async function parameterOids(
  connection: Connection,
  statements: readonly string[],
): Promise<(number[] | null)[]> {
  if (statements.length === 0) return [];
  await readJson(
    connection,
    "SELECT pg_catalog.set_config('sqlwright.statements', $1, false) IS NULL",
    JSON.stringify(statements),
  );
  const reply = await connection.run(prepareEach);
  if (refused(reply)) throw unreadable(reply);
  const [found] = await readJson<{ oids: (number[] | null)[] }>(
    connection,
    "SELECT pg_catalog.current_setting('sqlwright.statements')::json AS oids",
  );
  return found?.oids ?? [];
}
