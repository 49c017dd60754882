import { createAnalyser } from "../../analysis/analyser.js";
import type { Analysis, AnalysisInput } from "../../analysis/analysis.js";
import type { Dialect } from "../../syntax/dialect.js";
import { batched } from "../postgres/batched.js";
import { createCatalog, type MysqlCatalog } from "./catalog.js";
import { dialectOf, literal, quotedName, type Server } from "./server.js";
import { ServerError, type Prepared, type Session } from "./session.js";

export type Description = Omit<Prepared, "close">;

/** What describing needs, in one database and one `sql_mode`. It keeps what it has read of the catalog. */
export interface Inquiry {
  readonly server: Server;
  /** The database that the URL selects. */
  readonly home: string;
  readonly dialect: Dialect;
  readonly catalog: MysqlCatalog;
  readonly prepare: (sql: string) => Promise<Description | ServerError>;
  readonly analyse: (input: AnalysisInput) => Promise<Analysis | undefined>;
  /** For the body of a routine, which has its own. */
  readonly within: (database: string, sqlMode: string) => Inquiry;
}

/** How many statements are open on the server at a time. */
const groupSize = 64;

function settings(from: Server, to: Server): string[] {
  return [
    // There is no way back to having no database.
    ...(from.database === to.database ? [] : [`USE ${quotedName(to.database || "information_schema")}`]),
    ...(from.sqlMode === to.sqlMode ? [] : [`SET SESSION sql_mode = ${literal(to.sqlMode)}`]),
  ];
}

/** Everything is queued before the first wait, so that nothing else runs under the changed settings. */
async function prepareGroup(
  session: Session,
  home: Server,
  wanted: Server,
  group: readonly string[],
): Promise<(Description | ServerError)[]> {
  const [entered, prepared] = await Promise.all([
    Promise.all(settings(home, wanted).map((sql) => session.run(sql))),
    Promise.all(group.map((sql) => session.prepare(sql))),
    Promise.all(settings(wanted, home).map((sql) => session.run(sql))),
  ]);
  for (const statement of prepared) if (!(statement instanceof ServerError)) statement.close();
  const refusal = entered.find((error) => error !== undefined);
  return prepared.map((statement) => refusal ?? statement);
}

export function startInquiry(session: Session, home: Server): Inquiry {
  const started = new Map<string, Inquiry>();
  function within(database: string, sqlMode: string): Inquiry {
    const known = started.get(`${sqlMode} ${database}`);
    if (known !== undefined) return known;
    const server = { ...home, database, sqlMode };
    const dialect = dialectOf(sqlMode);
    const catalog = createCatalog(server);
    const analyser = createAnalyser(dialect, catalog);
    const prepare = batched(async (statements: readonly string[]) => {
      const described: (Description | ServerError)[] = [];
      for (let start = 0; start < statements.length; start += groupSize) {
        described.push(
          ...(await prepareGroup(session, home, server, statements.slice(start, start + groupSize))),
        );
      }
      return described;
    });
    const analyse = batched((inputs: readonly AnalysisInput[]) => analyser.analyse(inputs));
    const inquiry = { server, home: home.database, dialect, catalog, prepare, analyse, within };
    started.set(`${sqlMode} ${database}`, inquiry);
    return inquiry;
  }
  return within(home.database, home.sqlMode);
}
