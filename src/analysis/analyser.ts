import type { Dialect } from "../syntax/dialect.js";
import type { Analyser } from "./analysis.js";
import type { Catalog } from "./catalog.js";

/** Reads no statement yet, so every one gets cautious types. */
export function createAnalyser(_dialect: Dialect, _catalog: Catalog): Analyser {
  return { analyse: (inputs) => Promise.resolve(inputs.map(() => undefined)) };
}
