import { AsyncRunner } from "../core/async-runner.js";
import { definer } from "../core/query.js";
import { driver } from "./driver.js";

export type { Database, DatabaseExceptOdbcPackage } from "./driver.js";

export const define = definer(new AsyncRunner(driver));
