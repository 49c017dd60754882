import type { CallOptions, Column, Definition, RawResult, Request } from "./definition.js";

/** SQLite answers at once; the other engines with a promise. */
export type Timing = "sync" | "async";
export type Outcome<When extends Timing, T> = When extends "sync" ? T : Promise<T>;

export interface Read<Q, T> {
  (query: Q, result: RawResult): T;
  /** It gives an array with an item for each row, so it can read a result in parts. */
  readonly rowByRow?: true;
}

/** Runs statements on one engine. Each mode is written once, over this. */
export interface Runner<Db, When extends Timing> {
  /** Binds, runs and reads one statement. */
  run<T>(
    db: Db,
    query: Query<Db, When>,
    params: object | undefined,
    read: Read<Query<Db, When>, T>,
    options: CallOptions | undefined,
  ): Outcome<When, T>;
  /** Runs several statements on one connection, all or nothing; an error in `read` undoes them too. */
  runAll<T>(
    db: Db,
    name: string,
    plan: () => readonly Request[],
    read: (results: readonly RawResult[]) => T,
    options: CallOptions | undefined,
  ): Outcome<When, T>;
}

/** A definition tied to its engine. */
export interface Query<Db, When extends Timing> extends Definition {
  readonly runner: Runner<Db, When>;
  readonly columns: readonly Column[];
}

/** Makes an engine's `define`, which generated code calls once for each statement. */
export function definer<Db, When extends Timing>(
  runner: Runner<Db, When>,
): <D extends Definition>(definition: D) => D & Query<Db, When> {
  return (definition) => ({ columns: [], ...definition, runner });
}
