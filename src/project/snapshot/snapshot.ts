import type { Description } from "../../engines/description.js";
import type { EngineName } from "../../engines/engine.js";
import type { Dialect } from "../../syntax/dialect.js";

export const snapshotName = "sqlwright.snapshot.json";

/** A release reads every version up to its own. `docs/snapshot.md` lists them. */
export const snapshotVersion = 1;

export interface Entry extends Description {
  readonly query: string;
  readonly checksum: string;
}

/** By the query's name. */
export type FileEntries = ReadonlyMap<string, Entry>;

export interface Snapshot {
  readonly engine: EngineName;
  readonly dialect: Dialect;
  /** By the path of the generated module. */
  readonly modules: ReadonlyMap<string, FileEntries>;
}
