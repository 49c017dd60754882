import { SetupError } from "../../diagnostics/setup-error.js";
import type { BackendMessage, ErrorMessage, Field, Request, Wire } from "./wire.js";

export interface ServerError extends Pick<ErrorMessage, "message" | "detail" | "hint"> {
  /** The SQLSTATE. */
  readonly code: string;
  /** In UTF-16 units, into the text that was sent. */
  readonly offset: number | undefined;
}

export interface Prepared {
  readonly parameterTypes: readonly number[];
  /** Absent where the statement returns no rows. */
  readonly fields: readonly Field[] | undefined;
}

/** All that the engine asks of a database, live or embedded. */
export interface Session {
  /** Parses each statement and runs none. */
  describe(statements: readonly string[]): Promise<(Prepared | ServerError)[]>;
  /** Runs a catalog query. Values are bound; rows arrive as JSON, in which an OID needs a cast to be a number. */
  read<Row>(sql: string, ...values: string[]): Promise<Row[]>;
  /** Runs a query of one value once for each input; undefined where it is null or fails. */
  readEach(sql: string, inputs: readonly string[]): Promise<(string | undefined)[]>;
  run(sql: string): Promise<ServerError | undefined>;
  /** The same session, with a search path that lasts only for each request. */
  within(searchPath: string): Session;
  close(): Promise<void>;
}

export function failed(reply: Prepared | ServerError): reply is ServerError {
  return "code" in reply;
}

/** The server counts from 1 in characters of the database's encoding, which for SQL_ASCII are bytes. */
function offsetOf(sql: string, position: number, countsBytes: boolean): number {
  const before = countsBytes
    ? Buffer.from(sql).toString("utf8", 0, position - 1)
    : Array.from(sql)
        .slice(0, position - 1)
        .join("");
  return before.length;
}

function execution(text: string, values: string[]): Request {
  return (frontend) => {
    frontend.parse({ text });
    frontend.bind({ values });
    frontend.execute({});
    frontend.sync();
  };
}

/** The statement is unnamed and ends with its own Sync, so a pooler may move it and a failure stops no other. */
function description(text: string): Request {
  return (frontend) => {
    frontend.parse({ text });
    frontend.describe({ type: "S" });
    frontend.sync();
  };
}

/** A local setting ends with the request's Sync, and this one gives no row. */
function underSearchPath(searchPath: string, request: Request): Request {
  return (frontend) => {
    frontend.parse({ text: "SELECT WHERE pg_catalog.set_config('search_path', $1, true) IS NULL" });
    frontend.bind({ values: [searchPath] });
    frontend.execute({});
    request(frontend);
  };
}

function preparedFrom(answer: readonly BackendMessage[]): Prepared {
  // An OID is unsigned, but the drivers read some as signed.
  const types = answer.find((message) => message.name === "parameterDescription")?.dataTypeIDs ?? [];
  const fields = answer.find((message) => message.name === "rowDescription")?.fields;
  return {
    parameterTypes: types.map((oid) => oid >>> 0),
    fields: fields?.map(({ name, tableID, columnID, dataTypeID, dataTypeModifier }) => ({
      name,
      tableID: tableID >>> 0,
      columnID,
      dataTypeID: dataTypeID >>> 0,
      dataTypeModifier,
    })),
  };
}

function firstValues(answer: readonly BackendMessage[]): string[] {
  return answer.flatMap((message) => (message.name === "dataRow" ? (message.fields[0] ?? []) : []));
}

export async function startSession(wire: Wire): Promise<Session> {
  let idle: Promise<unknown> = Promise.resolve();
  const exchange = (requests: readonly Request[]): Promise<BackendMessage[][]> => {
    const answers = idle.then(() => (requests.length === 0 ? [] : wire.exchange(requests)));
    idle = answers.catch(() => undefined);
    return answers;
  };

  const [encoding = []] = await exchange([execution("SHOW server_encoding", [])]);
  const countsBytes = firstValues(encoding)[0] === "SQL_ASCII";
  const errorIn = (answer: readonly BackendMessage[], sql: string): ServerError | undefined => {
    const error = answer.find((message) => message.name === "error");
    if (error === undefined) return undefined;
    const { code = "", message, detail, hint, position } = error;
    const offset = position === undefined ? undefined : offsetOf(sql, Number(position), countsBytes);
    return { code, message, detail, hint, offset };
  };

  const sessionOver = (send: typeof exchange): Session => ({
    async describe(statements) {
      const answers = await send(statements.map(description));
      return answers.map((answer, index) => errorIn(answer, statements[index] ?? "") ?? preparedFrom(answer));
    },
    async read<Row>(sql: string, ...values: string[]) {
      const text = `SELECT pg_catalog.row_to_json(found) FROM (${sql}) found`;
      const [answer = []] = await send([execution(text, values)]);
      const error = errorIn(answer, text);
      if (error === undefined) return firstValues(answer).map((row) => JSON.parse(row) as Row);
      throw new SetupError({
        code: "connection-failed",
        message: `PostgreSQL's catalog could not be read: ${error.message}`,
        hint: "connect as a role that may read pg_catalog",
      });
    },
    async readEach(sql, inputs) {
      const answers = await send(inputs.map((input) => execution(sql, [input])));
      return answers.map((answer) => firstValues(answer)[0]);
    },
    async run(sql) {
      const [answer = []] = await send([(frontend): void => frontend.query(sql)]);
      return errorIn(answer, sql);
    },
    within: (searchPath) =>
      sessionOver((requests) => exchange(requests.map((request) => underSearchPath(searchPath, request)))),
    close: () => wire.close(),
  });
  return sessionOver(exchange);
}
