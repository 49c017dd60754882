import { bind } from "./bind.js";

import type { Deadline } from "./deadline.js";
import type { CallOptions, RawResult, Request } from "./definition.js";
import type { Driver } from "./driver.js";
import { perform } from "./perform.js";
import type { Query, Read, Runner } from "./query.js";
import { atomically } from "./unit.js";

/** Rows that cannot be read are not taken, so that the error is thrown once the connection is free. */
function readPart<Q>(query: Q, read: Read<Q, unknown>, part: RawResult, parts: unknown[][]): boolean {
  try {
    parts.push(read(query, part) as unknown[]);
    return true;
  } catch {
    return false;
  }
}

/** Several times as quick as `flat`. */
function joined(parts: readonly (readonly unknown[])[]): unknown[] {
  const all = new Array<unknown>(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) for (let index = 0; index < part.length; index++) all[at++] = part[index];
  return all;
}

export class AsyncRunner<Db extends object> implements Runner<Db, "async"> {
  readonly #driver: Driver<Db>;

  constructor(driver: Driver<Db>) {
    this.#driver = driver;
  }

  async run<T>(
    db: Db,
    query: Query<Db, "async">,
    params: object | undefined,
    read: Read<Query<Db, "async">, T>,
    options: CallOptions | undefined,
  ): Promise<T> {
    const bound = bind(query, params);
    const parts: unknown[][] = [];
    const request = read.rowByRow
      ? { ...bound, takeRows: (part: RawResult) => readPart(query, read, part, parts) }
      : bound;
    const work = (connection: Db): Promise<RawResult> => this.#driver.execute(connection, request);
    const last = read(
      query,
      await perform(
        this.#driver,
        db,
        { name: query.name, requests: [request], lone: true, work, counts: (result) => [result] },
        options,
      ),
    );
    return parts.length === 0 ? last : (joined([...parts, last as unknown[]]) as T);
  }

  async runAll<T>(
    db: Db,
    name: string,
    plan: () => readonly Request[],
    read: (results: readonly RawResult[]) => T,
    options: CallOptions | undefined,
  ): Promise<T> {
    const requests = plan();
    if (requests.length === 0) return read([]);
    let results: readonly RawResult[] = [];
    const work = (connection: Db, deadline: Deadline | undefined): Promise<T> =>
      atomically(this.#driver, connection, async () =>
        read((results = await this.#executeAll(connection, requests, deadline))),
      );
    return perform(this.#driver, db, { name, requests, work, counts: () => results }, options);
  }

  async #executeAll(
    connection: Db,
    requests: readonly Request[],
    deadline: Deadline | undefined,
  ): Promise<RawResult[]> {
    const driver = this.#driver;
    // A cancel that falls between two statements stops neither, so the deadline is checked between them.
    if (driver.executeBatch !== undefined && deadline === undefined)
      return driver.executeBatch(connection, requests);
    const results: RawResult[] = [];
    for (const request of requests) {
      results.push(await driver.execute(connection, request));
      if (deadline?.error !== undefined) throw deadline.error;
    }
    return results;
  }
}
