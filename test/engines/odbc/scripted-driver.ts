import { compileFiles } from "../../../src/project/compile-files.js";
import { describeQueries } from "../../../src/engines/describe/describe-queries.js";
import type {
  Connection,
  DriverColumn,
  DriverType,
  Prepared,
  Refusal,
  Row,
} from "../../../src/engines/odbc/connection.js";
import { startEngine } from "../../../src/engines/odbc/open.js";
import type { EmitOptions } from "../../../src/emit/options.js";
import { loadBetterSqlite3 } from "../../support/drivers.js";

/** A stand-in for a driver that cannot be installed. Its answers are written by us, not recorded from a server. */
export interface Script {
  readonly dbmsName: string;
  readonly foldsToUpperCase?: boolean;
  /** All in the schema `SHOP`. */
  readonly tables: Record<string, readonly DriverColumn[]>;
  /** The first that matches answers a prepare; any other statement is refused. */
  readonly answers: readonly (readonly [RegExp, Prepared | Refusal])[];
  /** The vendor's catalog as SQLite tables, on which the profile's queries really run. */
  readonly catalog?: string;
  /** The vendor's SQL, and SQLite's for it. */
  readonly spellings?: readonly (readonly [RegExp, string])[];
}

export function column(
  name: string,
  type: number,
  typeName: string,
  size = 0,
  digits = 0,
  nullable = true,
): DriverColumn {
  return { name, type, typeName, size, digits, nullable };
}

export function prepared(columns: readonly DriverColumn[], ...parameters: DriverType[]): Prepared {
  return { columns, parameters };
}

export function text(source: string): string {
  return `'${source.replaceAll("'", "''")}'`;
}

export function refusal(sqlState: string, message: string): Refusal {
  return { sqlState, nativeCode: 0, message };
}

function connectionTo(script: Script, ran: string[]): Connection {
  const { dbmsName, tables, answers, spellings = [], foldsToUpperCase = true } = script;
  const catalog = new (loadBetterSqlite3())(":memory:").exec(script.catalog ?? "");
  const named = (name: string) =>
    Object.entries(tables).filter(([own]) => name === "%" || own === name.replaceAll("\\", ""));
  return {
    info: {
      dbmsName,
      dbmsVersion: "1",
      driverName: "scripted",
      driverVersion: "1",
      database: "DB",
      user: "SHOP",
      searchEscape: "\\",
      nameQuote: '"',
      foldsToUpperCase,
      scrolls: false,
    },
    async prepare(sql, asks) {
      const whole = /^SELECT \* FROM (?:"?SHOP"?\.)?"?(\w+)"?$/i.exec(sql)?.[1]?.toLowerCase();
      const table = Object.entries(tables).find(([name]) => name.toLowerCase() === whole);
      const reply = table ? prepared(table[1]) : answers.find(([pattern]) => pattern.test(sql))?.[1];
      if (reply === undefined) return refusal("42000", `the script has no answer to: ${sql}`);
      return "columns" in reply && !asks?.parameters ? prepared(reply.columns) : reply;
    },
    async run(sql, ...values) {
      ran.push(sql);
      try {
        const own = spellings.reduce((result, [from, to]) => result.replace(from, to), sql);
        const rows = catalog
          .prepare(own)
          .raw()
          .all(...values) as unknown[][];
        return {
          names: [],
          rows: rows.map((row) => row.map((value) => (value === null ? null : String(value)))),
        };
      } catch (error) {
        return refusal("HY000", String(error));
      }
    },
    async catalog(call, _catalog, _schema, name) {
      const rows = named(name).flatMap(([table, columns]): Row[] => {
        if (call === "SQLTables") return [["DB", "SHOP", table, "TABLE"]];
        return (call === "SQLColumns" ? columns : []).map((one) =>
          [
            "DB",
            "SHOP",
            table,
            one.name,
            one.type,
            one.typeName,
            one.size,
            0,
            one.digits,
            10,
            Number(one.nullable),
          ].map(String),
        );
      });
      return { names: [], rows };
    },
    close: async () => void catalog.close(),
  };
}

const emitting: Omit<EmitOptions, "dialect"> = {
  engine: "odbc",
  case: "camel",
  parameterCase: "camel",
  duplicateColumns: "error",
  dates: "string",
  bigint: "bigint",
  timestamptz: "date",
  trimChar: false,
  prepare: true,
  importExtension: "js",
  overrides: {},
  setup: [],
  library: undefined,
};

export interface Typed {
  readonly profile: string | undefined;
  /** `(params) out(values) [set] [set]`, in which a value is `key kind`, with `?` if it is nullable. */
  readonly summary: string;
  /** The generated module. */
  readonly code: string;
  readonly diagnostics: readonly { code: string; message: string; hint?: string | undefined }[];
  /** What was executed rather than prepared. */
  readonly ran: readonly string[];
}

function listed(values: readonly { key: string; type: { kind: string }; nullable: boolean }[]): string {
  return values.map(({ key, type, nullable }) => `${key} ${type.kind}${nullable ? "?" : ""}`).join(", ");
}

/** Takes one query through every stage, with the script in the driver's place. */
export async function typeWith(script: Script, sql: string, mode = ""): Promise<Typed> {
  const ran: string[] = [];
  const engine = await startEngine(connectionTo(script, ran), {
    url: "",
    schema: [],
    scratchUrl: undefined,
    setup: [],
    dialect: undefined,
    library: undefined,
    root: ".",
    cacheFolder: undefined,
    timeoutMs: 1000,
  });
  const { dialect } = engine;
  const [file] = await compileFiles(
    [{ source: { path: "q.sql", text: `-- name: Q ${mode}\n${sql};\n` }, modulePath: "q.ts" }],
    { engine: "odbc", dialect, describe: (queries) => describeQueries(engine, queries) },
    { ...emitting, dialect: dialect.name },
    {},
    () => undefined,
  );
  const profile = (await engine.examine?.())?.profile?.name;
  await engine.close();
  const {
    signatures: [signature],
    module,
    diagnostics,
  } = file!;
  const summary =
    signature &&
    [
      `(${listed(signature.parameters.filter(({ direction }) => direction !== "out"))})`,
      ...(signature.out.length > 0 ? [`out(${listed(signature.out)})`] : []),
      ...(signature.call?.returnValue ? [`returns ${signature.call.returnValue.type.kind}`] : []),
      ...signature.rows.map(({ fields }) => `[${listed(fields)}]`),
    ].join(" ");
  return {
    profile,
    summary: summary ?? diagnostics.map(({ message }) => message).join("; "),
    code: module?.text ?? "",
    diagnostics,
    ran,
  };
}
