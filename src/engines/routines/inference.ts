import type { CreatedTables } from "./created-tables.js";
import type { Source } from "./paths.js";
import type { RoutineHost } from "./routine.js";
import type { Select } from "./scope.js";

/** What one inference gathers while it walks. */
export class Inference {
  readonly host: RoutineHost;
  /** Replaced, never changed, so that a source keeps the tables that it saw. */
  tables: CreatedTables = new Map();
  /** Calls are followed by walking the callee again, which a dense web of them would make endless. */
  callsLeft = 2000;
  /** The frames whose routines call themselves. */
  readonly recursive = new Set<string>();
  private readonly sources = new Map<string, Source>();

  constructor(host: RoutineHost) {
    this.host = host;
  }

  /** The same source each time that the walk passes one statement, so that it is described once. */
  source(select: Select): Source {
    const key = `${select.scope.frame.id}@${select.tokens[0]?.start ?? 0}`;
    const known = this.sources.get(key);
    const source = known?.tables === this.tables ? known : { select, tables: this.tables };
    this.sources.set(key, source);
    return source;
  }
}
