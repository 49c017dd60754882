import type { Warning } from "../core/definition.js";
import { hasMethods, oneByOne, type Library, type Result, type Session, type Statement } from "./library.js";
import { probeTransaction } from "./probe.js";

/** A PGlite, or the `tx` of its `transaction` method. */
export interface PGliteDatabase {
  query(sql: string, params?: unknown[], options?: object): Promise<unknown>;
  exec(sql: string): Promise<unknown>;
  sql(...template: never[]): Promise<unknown>;
}

interface Internals extends PGliteDatabase {
  readonly parsers?: object;
  isInTransaction?(): boolean;
  readonly ready?: boolean;
}

interface PGliteResult {
  readonly rows: unknown[][];
  readonly fields: readonly { readonly name: string }[];
  readonly command?: string;
  readonly rowCount?: number;
  readonly affectedRows?: number;
}

const unchanged = (value: unknown): unknown => value;

function open(db: Internals): Session {
  // Answers for every type, also one created later. Older versions copy the keys, which are the instance's.
  const asText = new Proxy(db.parsers ?? {}, { get: () => unchanged });

  // A `tx` offers only `query`, which prepares anew each time.
  async function execute({ sql, values }: Statement): Promise<Result> {
    const warnings: Warning[] = [];
    const onNotice = (notice: { message?: string; code?: string }): void => {
      warnings.push({ message: notice.message ?? "", sqlState: notice.code });
    };
    const options = { rowMode: "array", parsers: asText, serializers: asText, onNotice };
    const result = (await db.query(sql, [...values], options)) as PGliteResult;
    const { rows, command = "", affectedRows = 0 } = result;
    const names = result.fields.map((field) => field.name);
    return {
      names,
      rows,
      rowCount: result.rowCount ?? Math.max(affectedRows, rows.length),
      command,
      warnings,
    };
  }

  const session: Session = {
    run: (statements) => oneByOne(statements, execute),
    inTransaction() {
      if (hasMethods(db, "rollback")) return true;
      // A yes may be about another caller's `db.transaction()`, which the probe waits for.
      return db.ready === true && db.isInTransaction?.() === false ? false : probeTransaction(session);
    },
    // A statement runs to its end in this thread.
    cancel: () => Promise.resolve(),
  };
  return session;
}

export const pglite: Library<PGliteDatabase> = {
  session: (db) => (hasMethods(db, "query", "exec", "sql") ? open(db as Internals) : undefined),
};
