import type { Column, Definition, RawResult, Request } from "../core/definition.js";
import { messageOf } from "../core/errors.js";
import type { RawRow } from "../core/rows.js";
import {
  checkDatabase,
  checkReadable,
  columnNames,
  configure,
  keysInOrder,
  valuesOf,
  type Database,
  type Statement,
} from "./library.js";
import { hasStar, isWrite, verbOf, withStarSpeltOut } from "./statement-text.js";
import { needsNoBigints } from "./types.js";
import { checkNotRolledBack } from "./unit.js";

const mostStatements = 500;
const none: readonly never[] = [];

export class Prepared {
  readonly definition: Definition;
  /** It is running, so a call from inside a stream's loop or a SQL function needs another. */
  busy = false;
  readonly #statement: Statement;
  readonly #columns: readonly Column[];
  readonly #givesRows: boolean;
  readonly #givesArrays: boolean;
  /** SQLite's count of changes is that of the last write, whatever ran since. */
  readonly #writes: boolean;
  /** Known where no migration can change them. */
  readonly #fixedNames: readonly string[] | undefined;

  constructor(db: Database, { definition, sql }: Request) {
    checkDatabase(db);
    const columns = definition.columns ?? none;
    const text = withStarSpeltOut(sql, columns);
    const verb = verbOf(sql);
    this.definition = definition;
    this.#columns = columns;
    this.#statement = db.prepare(text) as Statement;
    this.#writes = isWrite(verb) || verb === "WITH";
    const names = columnNames(this.#statement);
    this.#givesRows = names === undefined ? columns.length > 0 || !this.#writes : names.length > 0;
    this.#givesArrays = configure(
      this.#statement,
      !this.#givesRows || !columns.every(({ type }) => needsNoBigints.has(type)),
    );
    this.#fixedNames = hasStar(text) ? undefined : names;
  }

  execute(values: readonly unknown[]): RawResult {
    this.busy = true;
    try {
      if (this.#givesRows) return this.resultOf(this.#statement.all(...values));
      const { changes, lastInsertRowid } = this.#statement.run(...values);
      const rowCount = this.#writes ? Number(changes) : 0;
      // An INSERT that was ignored leaves the id of an earlier one.
      return { names: none, rows: none, rowCount, lastInsertId: rowCount > 0 ? BigInt(lastInsertRowid) : 0n };
    } finally {
      this.busy = false;
    }
  }

  /** Rows as the library gives them, one at a time where it can. */
  iterate(values: readonly unknown[]): Iterable<unknown> {
    return this.#statement.iterate?.(...values) ?? this.#statement.all(...values);
  }

  /** `known` are the names from earlier rows of the same run. */
  resultOf(rows: readonly unknown[], known?: readonly string[]): RawResult {
    const rowCount = rows.length;
    if (this.#givesArrays) {
      const names = known ?? this.#fixedNames ?? columnNames(this.#statement) ?? none;
      return { names, rows: rows as readonly RawRow[], rowCount };
    }
    if (rowCount === 0) return { names: this.#columns.map(({ name }) => name), rows: none, rowCount };
    const names = known ?? keysInOrder(this.definition.name, this.#columns, rows[0] as object);
    return { names, rows: rows.map((row) => valuesOf(row, names)), rowCount };
  }
}

const caches = new WeakMap<Database, Map<Definition | string, Prepared>>();

function cached(db: Database, request: Request): Prepared {
  const { definition, sql } = request;
  if (definition.prepare === false) return new Prepared(db, request);
  const cache = caches.get(db) ?? new Map<Definition | string, Prepared>();
  const key = typeof definition.sql === "string" ? definition : `${definition.name} ${sql}`;
  const found = cache.get(key);
  if (found?.definition === definition && !found.busy) return found;
  const prepared = new Prepared(db, request);
  caches.set(db, cache.set(key, prepared));
  if (cache.size > mostStatements) cache.delete(cache.keys().next().value as Definition | string);
  return prepared;
}

/** Starts `use` on the connection's statement for this request. */
export function withPrepared<T>(
  db: Database,
  request: Request,
  use: (prepared: Prepared, values: readonly unknown[]) => T,
): T {
  checkNotRolledBack(db);
  checkReadable(db, request.values);
  try {
    return use(cached(db, request), request.values);
  } catch (error) {
    // `node:sqlite` can close a database and open it again, which ends its statements. Nothing has run.
    if (messageOf(error) !== "statement has been finalized") throw error;
    caches.delete(db);
    return use(cached(db, request), request.values);
  }
}
