// What is used of postgres.js, versions 3.4 and 4.

/** The `sql` of postgres.js: the pool, a reserved connection, or the one inside `begin`. */
export interface PostgresJs {
  unsafe(...args: never[]): unknown;
  typed(...args: never[]): unknown;
}

export interface Rows extends ReadonlyArray<unknown> {
  readonly columns: readonly { readonly name: string }[] | null | undefined;
  readonly count: number | null;
  readonly command: string | null;
}

export interface Pending extends Promise<Rows> {
  values(): Pending;
  raw(): Pending;
  cancel(): unknown;
  /** From version 4. */
  parsers?(choose: () => null): Pending;
  transform?(on: false): Pending;
  /** Version 3's `cancel` calls this only once, and drops its promise. */
  canceller?(query: Pending): Promise<void>;
}

export interface Sql extends PostgresJs {
  unsafe(text: string, values: unknown[], options: { prepare: boolean; simple: false }): Pending;
  typed(value: unknown, type: number): unknown;
  /** Only inside `begin`. */
  savepoint?(work: (sql: Sql) => Promise<void>): Promise<void>;
}

export interface Pool extends Sql {
  readonly options: { readonly max: number; readonly fetch_types: boolean };
  /** From version 4. */
  readonly stats?: object;
  reserve(): Promise<Sql & { release(): void }>;
}
