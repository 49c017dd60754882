import type { Request } from "../../core/definition.js";
import type { Link } from "../binding/link.js";
import type { Statement } from "../binding/statement.js";

/** A `*` that ends an item of a select list. One that is found in error costs only a prepare. */
const allColumns = /\*\s*(?:,|FROM\b|--|\/\*|#|$)/i;

/** The prepared statements of one connection. One in use is out of the cache, so that it is never used twice at once. */
export class StatementCache {
  readonly #link: Link;
  readonly #size: number;
  /** The least recently used comes first. */
  readonly #idle = new Map<string, Statement>();

  constructor(link: Link, size: number) {
    this.#link = link;
    this.#size = size;
  }

  take(sql: string): Statement | undefined {
    const statement = this.#idle.get(sql);
    this.#idle.delete(sql);
    return statement;
  }

  /** A new statement, prepared unless its definition forbids that. */
  async open({ sql, definition }: Request, configure?: (statement: Statement) => void): Promise<Statement> {
    const statement = this.#link.statement();
    try {
      configure?.(statement);
      if (definition.prepare !== false) await statement.prepare(sql);
      return statement;
    } catch (error) {
      await statement.free();
      throw error;
    }
  }

  async keep(sql: string, statement: Statement): Promise<void> {
    // Drivers keep the names that they first saw, so after a migration values would land under wrong keys.
    if (!this.#link.quirks.refusesStale && allColumns.test(sql)) {
      await statement.free();
      return;
    }
    this.#idle.set(sql, statement);
    if (this.#idle.size <= this.#size) return;
    const [oldest = sql] = this.#idle.keys();
    await this.take(oldest)?.free();
  }

  async clear(): Promise<void> {
    for (const sql of [...this.#idle.keys()]) await this.take(sql)?.free();
  }
}
