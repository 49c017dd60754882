import { createMysqlDatabase, onMysql8 } from "../support/mysql.js";
import { createPostgresDatabase } from "../support/postgres.js";
import { createProject } from "../support/project.js";

export type EngineName = "postgres" | "mysql" | "sqlite";

export const engines: readonly EngineName[] = onMysql8 ? ["mysql"] : ["postgres", "mysql", "sqlite"];

/** Leaves out what MariaDB has and MySQL lacks. */
export function isValidHere(sql: string): boolean {
  return !(onMysql8 && sql.includes(" RETURNING "));
}

export interface DescribedValue {
  readonly key: string;
  readonly name: string;
  readonly sqlType: string;
  readonly tsType: string;
  readonly nullable: boolean;
}

export interface Described {
  readonly params: readonly DescribedValue[];
  /** Undefined for a query that was refused. */
  readonly columns: readonly DescribedValue[] | undefined;
  readonly diagnostics: readonly string[];
}

/** Runs the real `describe` once over all the queries. */
export async function describeAll(
  engine: EngineName,
  schema: string,
  queries: readonly string[],
): Promise<Described[]> {
  const files = Object.fromEntries(
    queries.map((sql, at) => [`sql/q${at}.sql`, `-- name: Q${at}\n${sql};\n`]),
  );
  const project = createProject({ ...files, "schema.sql": schema });
  const create = { postgres: createPostgresDatabase, mysql: createMysqlDatabase, sqlite: undefined }[engine];
  const database = await create?.(schema);
  try {
    const source = database === undefined ? ["--schema", "schema.sql"] : ["--url", database.url];
    const result = await project.runJson(["describe", "--engine", engine, ...source]);
    const general = result.diagnostics.filter(({ file }) => !file?.startsWith("sql/"));
    if (general.length > 0) throw new Error(JSON.stringify(general));
    return queries.map((_, at) => {
      const file = `sql/q${at}.sql`;
      const query = result.queries.find((candidate) => candidate.file === file);
      const diagnostics = result.diagnostics.filter((diagnostic) => diagnostic.file === file);
      return {
        params: query?.params ?? [],
        columns: query && (query.sets[0]?.columns ?? []),
        diagnostics: diagnostics.map(({ code, message }) => `${code}: ${message}`),
      };
    });
  } finally {
    await database?.drop();
    project.remove();
  }
}
