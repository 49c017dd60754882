import { AsyncRunner } from "../core/async-runner.js";
import type { Definition } from "../core/definition.js";
import { definer, type Query } from "../core/query.js";
import type { CallPlan } from "./contract.js";
import { driver, type Database } from "./driver.js";

export type { Database, DatabaseExceptOdbcPackage } from "./driver.js";

// Naming the plan's type keeps the words in its `row` from being widened to `string`.
export const define: <D extends Definition & { readonly plan?: CallPlan }>(
  definition: D,
) => D & Query<Database, "async"> = definer(new AsyncRunner(driver));
