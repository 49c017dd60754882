/** A library that takes SQL text. */
export interface Driver {
  readonly packages: readonly string[];
  /** Methods whose first argument is a statement, or a condition that could stand for one. */
  readonly statements: readonly string[];
  /** Methods whose first argument goes into the middle of a statement. */
  readonly fragments?: readonly string[];
  /** How a value is bound. */
  readonly example: string;
}

function words(list: string): string[] {
  return list.split(" ");
}

const numbered = '`query("… = $1", [value])`';
const marked = '`query("… = ?", [value])`';

/** TypeORM's joins take their condition after the table and its alias. */
export const joinMethods = /^(?:left|inner)Join(?:AndSelect|AndMapOne|AndMapMany)?$/;

const drivers: readonly Driver[] = [
  {
    packages: words(
      "pg pg-pool pg-native pg-cursor pg-query-stream @neondatabase/serverless @vercel/postgres",
    ),
    statements: words("query querySync Query Cursor QueryStream"),
    example: numbered,
  },
  {
    packages: ["pg-promise"],
    statements: words("query none one oneOrNone many manyOrNone any result multi"),
    example: numbered,
  },
  {
    packages: ["@electric-sql/pglite"],
    statements: words("query exec describeQuery raw"),
    example: numbered,
  },
  {
    packages: ["postgres"],
    statements: ["unsafe"],
    example: 'sql`… = ${value}`, or `unsafe("… = $1", [value])`',
  },
  {
    packages: words("mysql2 mysql mariadb"),
    statements: words("query execute prepare batch queryStream raw"),
    example: marked,
  },
  {
    packages: words("better-sqlite3 node:sqlite bun:sqlite sqlite3 sqlite libsql"),
    statements: words("prepare exec pragma"),
    example: '`prepare("… = ?").all(value)`',
  },
  {
    packages: words("odbc ibm_db"),
    statements: words("query querySync queryResult queryResultSync queryStream prepare prepareSync"),
    example: marked,
  },
  {
    packages: ["oracledb"],
    statements: words("execute executeMany queryStream getStatementInfo"),
    example: '`execute("… = :name", { name: value })`',
  },
  {
    packages: words("mssql"),
    statements: words("query batch prepare"),
    example: '`request.input("name", value).query("… = @name")`',
  },
  {
    packages: ["knex"],
    statements: words(
      "raw whereRaw andWhereRaw orWhereRaw havingRaw andHavingRaw orHavingRaw joinRaw fromRaw",
    ),
    fragments: words("orderByRaw groupByRaw"),
    example: '`raw("… = ?", [value])`, with `??` for a name',
  },
  {
    packages: words("sequelize sequelize-typescript @sequelize/core"),
    statements: ["query"],
    fragments: ["literal"],
    example: '`query("… = $1", { bind: [value] })`',
  },
  {
    packages: ["typeorm"],
    statements: words("query where andWhere orWhere having andHaving orHaving select addSelect Raw"),
    fragments: words("orderBy addOrderBy groupBy addGroupBy"),
    example: '`where("… = :name", { name: value })`, or `query(text, [value])` with the database\'s marker',
  },
  {
    packages: words("@prisma/client .prisma"),
    statements: words("$queryRawUnsafe $executeRawUnsafe $queryRaw $executeRaw raw"),
    example: "$queryRaw`… = ${value}`",
  },
  { packages: ["drizzle-orm"], statements: words("raw execute"), example: "sql`… = ${value}`" },
  { packages: ["kysely"], statements: ["raw"], fragments: ["lit"], example: "sql`… = ${value}`" },
];

const byPackage = new Map(drivers.flatMap((driver) => driver.packages.map((name) => [name, driver])));

export function driverOf(library: string | undefined): Driver | undefined {
  return byPackage.get(library ?? "");
}

/** The package that a method's name alone gives away. */
export function libraryOfMember(name: string | undefined): string | undefined {
  if (name === "createQueryBuilder") return "typeorm";
  if (name === undefined || !/.Raw(?:Unsafe)?$/.test(name)) return undefined;
  return drivers.find((each) => each.statements.includes(name) || each.fragments?.includes(name))
    ?.packages[0];
}

/** The package that a call such as `knex.raw` is taken to be from, where there are no types. */
export function libraryOfCall(receiver: string, name: string): string | undefined {
  if (/^(?:knex|trx)$/i.test(receiver) && name === "raw") return "knex";
  if (/^sequelize$/i.test(receiver)) return "sequelize";
  if (name === "pragma") return "better-sqlite3";
  if (receiver === "Prisma") return "@prisma/client";
  if (receiver === "CompiledQuery") return "kysely";
  if (receiver === "sql") return name === "unsafe" ? "postgres" : name === "raw" ? "drizzle-orm" : undefined;
  return libraryOfMember(name);
}

/** Where the object form of a call keeps its text. */
export const textKeys = words("text sql query sqlText statement");

/** Names that say little, since maps, routers and processes have them too. */
export const commonNames = new Set(
  words("run get all each one many any none result multi first iterate stream select values"),
);

/** Without types, these take a statement, and those below a part of one. */
export const statementNames = new Set([
  ...drivers.flatMap(({ statements }) => statements),
  ...commonNames,
  ...words(
    "executeSql executeQuery execSql execAsync runAsync getAllAsync getFirstAsync execSync rawQuery Request",
  ),
  // What projects tend to call their wrappers, whose bodies may be out of sight.
  ...words("runSql runSQL runQuery execSQL executeSQL execQuery doQuery dbQuery sqlQuery executeStatement"),
  ...words("queryAsync executeAsync queryOne queryAll queryRow queryRows queryRaw executeRaw"),
]);

export const clauseNames = new Set(
  words(
    "raw unsafe literal where andWhere orWhere having andHaving orHaving orderBy addOrderBy addSelect Raw",
  ),
);

export const sinkNames = new Set([
  ...statementNames,
  ...drivers.flatMap(({ fragments = [] }) => fragments),
  ...["left", "inner"].flatMap((side) =>
    ["", "AndSelect", "AndMapOne", "AndMapMany"].map((end) => `${side}Join${end}`),
  ),
]);
