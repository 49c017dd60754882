import { bind } from "./bind.js";

import type { Deadline } from "./deadline.js";
import type { CallOptions, RawResult, Request } from "./definition.js";
import type { Driver } from "./driver.js";
import { perform } from "./perform.js";
import type { Query, Read, Runner } from "./query.js";
import { atomically } from "./unit.js";

/** Rows that cannot be read are not taken, so that the error is thrown once the connection is free. */
function readPart<Q>(query: Q, read: Read<Q, unknown>, part: RawResult, taken: unknown[]): boolean {
  try {
    for (const row of read(query, part) as unknown[]) taken.push(row);
    return true;
  } catch {
    return false;
  }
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
    const taken: unknown[] = [];
    const request = read.rowByRow
      ? { ...bound, takeRows: (part: RawResult) => readPart(query, read, part, taken) }
      : bound;
    const work = (connection: Db): Promise<RawResult> => this.#driver.execute(connection, request);
    const last = read(
      query,
      await perform(
        this.#driver,
        db,
        { name: query.name, requests: [request], work, counts: (result) => [result] },
        options,
      ),
    );
    return taken.length === 0 ? last : (taken.concat(last) as T);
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
