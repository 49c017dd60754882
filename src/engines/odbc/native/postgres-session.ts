import type { Dialect } from "../../../syntax/dialect.js";
import { createCatalog } from "../../postgres/catalog.js";
import type { Session } from "../../postgres/session.js";
import { refused, rowsOf, type Connection } from "../connection.js";
import { createQueue } from "../in-turn.js";
import { describeAll } from "./postgres-describe.js";
import { readJson, runNumbered, serverError } from "./postgres-requests.js";

const setPath = "SELECT pg_catalog.set_config('search_path', $1, false)";

/** The session that PostgreSQL's own engine asks, over ODBC. */
export function sessionOver(connection: Connection, dialect: Dialect): Session {
  const enqueue = createQueue();

  /** One request takes several statements, and nothing else may run between them. */
  function inTurn<Value>(searchPath: string | undefined, work: () => Promise<Value>): Promise<Value> {
    return enqueue(async () => {
      if (searchPath === undefined) return work();
      const [[before] = []] = rowsOf(await connection.run("SHOW search_path"));
      await runNumbered(connection, setPath, [searchPath]);
      try {
        return await work();
      } finally {
        await runNumbered(connection, setPath, [before ?? ""]);
      }
    });
  }

  function within(searchPath?: string): Session {
    const read: Session["read"] = (sql, ...values) => readJson(connection, sql, ...values);
    const session: Session = {
      describe: (statements) =>
        inTurn(searchPath, () =>
          describeAll(connection, dialect, createCatalog({ ...session, read }), statements),
        ),
      read: (sql, ...values) => inTurn(searchPath, () => read(sql, ...values)),
      readEach: (sql, inputs) =>
        inTurn(searchPath, () =>
          Promise.all(
            inputs.map(
              async (input) => rowsOf(await runNumbered(connection, sql, [input]))[0]?.[0] ?? undefined,
            ),
          ),
        ),
      async run(sql) {
        const reply = await inTurn(searchPath, () => connection.run(sql));
        return refused(reply) ? serverError(reply, sql) : undefined;
      },
      within,
      close: () => connection.close(),
    };
    return session;
  }
  return within();
}
