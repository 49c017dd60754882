import type { Catalog, Relation, UserFunction } from "../../analysis/catalog.js";
import { batched } from "../postgres/batched.js";
import type { RoutineName } from "../routines/routine.js";
import { readRelations, type TableName } from "./relations.js";
import { readRoutines, type StoredRoutine } from "./routines.js";
import { literal, type Server } from "./server.js";
import { catalogType, readType } from "./types.js";

/** An empty `schema` means the server's current database. Questions of one moment share their queries. */
export interface MysqlCatalog extends Catalog {
  relation(name: TableName): Promise<Relation | undefined>;
  routines(name: RoutineName): Promise<readonly StoredRoutine[]>;
  /** All that a database has, for suggestions. */
  names(kind: "table" | "routine", schema: string): Promise<readonly string[]>;
}

function remembered<T>(server: Server, load: (name: TableName) => Promise<T>): typeof load {
  const known = new Map<string, Promise<T>>();
  return ({ schema, name }) => {
    const key = `${schema || server.database}\0${name}`;
    const answer = known.get(key) ?? load({ schema: schema || server.database, name });
    known.set(key, answer);
    return answer;
  };
}

function userFunction({ parameters, returns, source }: StoredRoutine): UserFunction {
  return {
    // The catalog does not say so, but every stored aggregate has this statement.
    aggregate: /\bFETCH\s+GROUP\s+NEXT\s+ROW\b/i.test(source ?? ""),
    returnsSet: false,
    parameters: parameters.map(({ type }) => catalogType(type)),
    ...(returns !== undefined && { result: catalogType(returns) }),
  };
}

/** Keeps what it has read; make a new one when the schema changes. */
export function createCatalog(server: Server): MysqlCatalog {
  const relation = remembered(
    server,
    batched((names: readonly TableName[]) => readRelations(server, names)),
  );
  const routines = remembered(
    server,
    batched((names: readonly TableName[]) => readRoutines(server, names)),
  );
  const names = remembered(server, async ({ schema, name: kind }) => {
    const prefix = kind.toUpperCase();
    const rows = await server.read(
      `SELECT ${prefix}_NAME FROM information_schema.${prefix}S WHERE ${prefix}_SCHEMA = ${literal(schema)}`,
    );
    return rows.map(([name]) => name ?? "");
  });
  return {
    relation,
    routines,
    names: (kind, schema) => names({ schema, name: kind }),
    relations: (paths) =>
      Promise.all(paths.map((path) => relation({ schema: path.at(-2) ?? "", name: path.at(-1) ?? "" }))),
    functions: (wanted) =>
      Promise.all(
        wanted.map(async (name) => {
          const found = (await routines({ schema: "", name })).find(({ kind }) => kind === "function");
          return found && userFunction(found);
        }),
      ),
    types: (written) => Promise.resolve(written.map(readType)),
  };
}
