import type { DialectName } from "./dialect-name.js";

/** How an engine reads SQL text. */
export interface Dialect {
  readonly name: DialectName;
}
