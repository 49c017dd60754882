import type { Dialect } from "../../../syntax/dialect.js";
import { describeQuery } from "../../mysql/call.js";
import { startInquiry } from "../../mysql/inquiry.js";
import { schemaVersion } from "../../mysql/schema-version.js";
import { dialectOf, readServer } from "../../mysql/server.js";
import { readType } from "../../mysql/types.js";
import type { StatementOutcome } from "../../statement.js";
import type { OpenBackend } from "../backend.js";
import { callOverOdbc } from "./mysql-call.js";
import { sessionOver } from "./mysql-session.js";

function overOdbc({ shape, problems }: StatementOutcome, dialect: Dialect): StatementOutcome {
  if (shape?.call === undefined) return { shape, problems };
  const call = callOverOdbc(shape, shape.call, dialect);
  return "code" in call ? { shape: undefined, problems: [call] } : { shape: { ...shape, call }, problems };
}

export const openMysqlBackend: OpenBackend = async (connection) => {
  const session = sessionOver(connection);
  // A server may limit every SELECT by default.
  await session.run("SET sql_select_limit = 18446744073709551615");
  const server = await readServer(session.read);
  const dialect = dialectOf(server.sqlMode);
  return {
    dialect,
    profile: { name: server.isMariadb ? "MariaDB" : "MySQL", tested: true },
    asksParameters: true,
    hasRoutines: true,
    sourceProbe: "SELECT 1 FROM information_schema.ROUTINES WHERE ROUTINE_DEFINITION IS NOT NULL LIMIT 1",
    describe(requests) {
      const inquiry = startInquiry(session, server);
      return Promise.all(
        requests.map(async (request) => overOdbc(await describeQuery(inquiry, request), dialect)),
      );
    },
    resolveTypes: (names) => Promise.resolve(names.map(readType)),
    schemaVersion: () => schemaVersion(server),
  };
};
