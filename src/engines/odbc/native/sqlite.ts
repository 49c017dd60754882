import { SetupError } from "../../../diagnostics/setup-error.js";
import { rewriteMarkers } from "../../rewrite-markers.js";
import { tokensOf } from "../../routines/tokens.js";
import { openSqlite } from "../../sqlite/open.js";
import type { StatementOutcome, StatementRequest } from "../../statement.js";
import type { OpenBackend } from "../backend.js";
import { refused, rowsOf } from "../connection.js";
import { serverProblem } from "../server-problem.js";

/**
 * The driver describes only a SELECT, and calls every expression text. But its database is a file on this
 * machine, which SQLite's own engine can open read-only.
 */
export const openSqliteBackend: OpenBackend = async (connection, options) => {
  const [[file] = []] = rowsOf(
    await connection.run("SELECT file FROM pragma_database_list WHERE name = 'main'"),
  );
  const { engine } = await openSqlite({ ...options, url: file || undefined, schema: [] });
  if (engine === undefined)
    throw new SetupError({ code: "connection-failed", message: "the SQLite database could not be opened" });

  /** The driver's SQLite may be older than sqlwright's, and lack a function. */
  async function confirm(
    request: StatementRequest,
    outcome: StatementOutcome | undefined,
  ): Promise<StatementOutcome> {
    if (outcome?.shape?.kind !== "select") return outcome ?? { shape: undefined, problems: [] };
    const reply = await connection.prepare(rewriteMarkers(request, () => "?").sql);
    if (!refused(reply)) return outcome;
    return {
      shape: undefined,
      problems: [serverProblem(reply, request.sql, tokensOf(request.sql, dialect))],
    };
  }

  const { dialect } = engine;
  return {
    dialect,
    profile: { name: "SQLite", tested: true },
    asksParameters: true,
    hasRoutines: false,
    sourceProbe: undefined,
    async describe(requests) {
      const outcomes = await engine.describe(requests);
      return Promise.all(requests.map((request, at) => confirm(request, outcomes[at])));
    },
    resolveTypes: (names) => engine.resolveTypes(names),
    schemaVersion: () => engine.schemaVersion(),
    close: () => engine.close(),
  };
};
