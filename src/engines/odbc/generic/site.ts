import { setTimeout } from "node:timers/promises";
import type { Dialect } from "../../../syntax/dialect.js";
import { significant, tokenize, unquoteIdentifier, isName } from "../../../syntax/lexer.js";
import {
  refused,
  rowsOf,
  type CatalogCall,
  type Connection,
  type Prepared,
  type Refusal,
  type Result,
  type Row,
} from "../connection.js";
import type { Profile } from "../profiles/profile.js";

export function memoized<Value>(
  load: (...names: string[]) => Promise<Value>,
): (...names: string[]) => Promise<Value> {
  const known = new Map<string, Promise<Value>>();
  return (...names) => {
    const key = JSON.stringify(names);
    const value = known.get(key) ?? load(...names);
    known.set(key, value);
    return value;
  };
}

const mostAttempts = 5;

/** Another session's DDL can make a read of the catalog the victim of a deadlock, which must not pass for an answer. */
async function despiteDeadlocks(read: () => Promise<Result | Refusal>): Promise<Result | Refusal> {
  for (let attempt = 1; ; attempt++) {
    const reply = await read();
    if (!refused(reply) || !reply.sqlState.startsWith("40") || attempt === mostAttempts) return reply;
    await setTimeout(20 * attempt);
  }
}

/** A connection with its profile, for the statements of one batch. */
export class Site {
  readonly connection: Connection;
  readonly profile: Profile;
  readonly dialect: Dialect;

  constructor(connection: Connection, profile: Profile, dialect: Dialect) {
    this.connection = connection;
    this.profile = profile;
    this.dialect = dialect;
  }

  prepare(sql: string, parameters = false): Promise<Prepared | Refusal> {
    const { typeNames, deferAttribute } = this.profile;
    return this.connection.prepare(sql, {
      parameters: parameters && this.profile.parameters !== "none",
      typeNames,
      deferAttribute,
    });
  }

  /** The rows of the first of the profile's queries that the server accepts; undefined where it accepts none. */
  async readFirst(queries: readonly string[], ...values: string[]): Promise<readonly Row[] | undefined> {
    for (const sql of queries) {
      const reply = await despiteDeadlocks(() =>
        this.connection.run(sql, ...values.slice(0, sql.split("?").length - 1)),
      );
      if (!refused(reply)) return reply.rows;
    }
    return undefined;
  }

  /** One of the profile's queries. */
  async read(sql: string | undefined, ...values: string[]): Promise<readonly Row[]> {
    return (await this.readFirst(sql === undefined ? [] : [sql], ...values)) ?? [];
  }

  /** A view's or a routine's text, which a catalog may keep in many rows. */
  async readText(sql: string | undefined, schema: string, ...names: string[]): Promise<string | undefined> {
    const owner =
      this.profile.dottedNames && !schema.includes(".")
        ? `${this.connection.info.database}.${schema}`
        : schema;
    const text = (await this.read(sql, owner, ...names)).map(([piece]) => piece ?? "").join("");
    return text.trim() === "" ? undefined : text;
  }

  /** The rows of a catalog call for exactly this name. An empty schema stands for any. */
  async lookUp(call: CatalogCall, catalog: string | undefined, schema: string, name: string): Promise<Row[]> {
    const { searchEscape, database, foldsToUpperCase } = this.connection.info;
    const pattern = (text: string): string =>
      searchEscape === ""
        ? text
        : text.replace(/[_%\\]/g, (sign) =>
            sign !== "\\" || searchEscape === sign ? searchEscape + sign : sign,
          );
    const within = catalog ?? (this.profile.dottedNames ? database : null);
    const isFolded = this.dialect.name === "standard" ? !foldsToUpperCase : this.dialect.name === "cubrid";
    for (const spelling of new Set(isFolded ? [name.toLowerCase(), name] : [name])) {
      const reply = await despiteDeadlocks(() =>
        this.connection.catalog(
          call,
          within,
          schema === "" ? null : pattern(isFolded && spelling !== name ? schema.toLowerCase() : schema),
          pattern(spelling),
        ),
      );
      // Not every driver heeds the escape.
      const rows = rowsOf(reply).filter(
        (row) => sameName(row[2], name) && (schema === "" || !row[1] || sameName(row[1], schema)),
      );
      if (rows.length > 0) return rows;
    }
    return [];
  }

  readonly #readPath = memoized(async (sql = "") => {
    const rows = await this.read(sql);
    // A path is a list of quoted names; a schema's own name comes bare, perhaps padded.
    return rows.flatMap(([text]) =>
      text?.startsWith('"')
        ? significant(tokenize(text, this.dialect)).filter(isName).map(unquoteIdentifier)
        : (text?.trim() ?? []),
    );
  });

  /** The schemas in which an unqualified name is looked for; none where the database does not say. */
  path(of: "table" | "routine"): Promise<readonly string[]> {
    const { tablePath, routinePath = tablePath } = this.profile.queries;
    const sql = of === "table" ? tablePath : routinePath;
    return sql === undefined ? Promise.resolve([]) : this.#readPath(sql);
  }

  /** Of the schemas that have a name, the one that the database would take. */
  async firstOnPath(of: "table" | "routine", schemas: readonly string[]): Promise<string | undefined> {
    const path = await this.path(of);
    if (path.length === 0 && new Set(schemas).size === 1) return schemas[0];
    for (const wanted of path.length === 0 ? [this.connection.info.user] : path) {
      const found = schemas.find((schema) => sameName(schema, wanted));
      if (found !== undefined) return found;
    }
    return undefined;
  }

  /** The columns of a table, as the server itself resolves its name. */
  async selectAll(path: readonly string[]): Promise<Prepared | undefined> {
    const { nameQuote, foldsToUpperCase } = this.connection.info;
    const quote = nameQuote || '"';
    const quoted = path.map((part) => part && quote + part.replaceAll(quote, quote + quote) + quote);
    const isPlain = path.every((part) => /^[A-Z_][A-Z\d_]*$/.test(part));
    // The `standard` dialect folds to upper case, which this database may not.
    const spellings =
      isPlain && !foldsToUpperCase && this.dialect.name === "standard"
        ? [path.map((part) => part.toLowerCase()), quoted]
        : [quoted];
    for (const parts of spellings) {
      const reply = await this.prepare(`SELECT * FROM ${parts.join(".")}`);
      if (!refused(reply) && reply.columns.length > 0) return reply;
    }
    return undefined;
  }
}

export function sameName(found: string | null | undefined, wanted: string): boolean {
  return found?.trimEnd().toLowerCase() === wanted.toLowerCase();
}
