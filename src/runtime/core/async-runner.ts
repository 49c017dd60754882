import { bind } from "./bind.js";

import type { Deadline } from "./deadline.js";
import type { CallOptions, RawResult, Request } from "./definition.js";
import type { Driver } from "./driver.js";
import { perform } from "./perform.js";
import type { Query, Runner } from "./query.js";
import { atomically } from "./unit.js";

export class AsyncRunner<Db extends object> implements Runner<Db, "async"> {
  readonly #driver: Driver<Db>;

  constructor(driver: Driver<Db>) {
    this.#driver = driver;
  }

  async run<T>(
    db: Db,
    query: Query<Db, "async">,
    params: object | undefined,
    read: (query: Query<Db, "async">, result: RawResult) => T,
    options: CallOptions | undefined,
  ): Promise<T> {
    const request = bind(query, params);
    const work = (connection: Db): Promise<RawResult> => this.#driver.execute(connection, request);
    return read(
      query,
      await perform(
        this.#driver,
        db,
        { name: query.name, requests: [request], work, counts: (result) => [result] },
        options,
      ),
    );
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
