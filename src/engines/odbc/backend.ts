import type { Engine, EngineOptions } from "../engine.js";
import type { Examination } from "../examination.js";
import type { Connection } from "./connection.js";

/** How one kind of database is described over an ODBC connection. */
export interface Backend extends Pick<Engine, "dialect" | "describe" | "resolveTypes" | "schemaVersion"> {
  readonly profile: NonNullable<Examination["profile"]>;
  /** What is safe to ask this driver about parameters. */
  readonly asksParameters: boolean;
  readonly hasRoutines: boolean;
  /** A query that reads one routine's source, if this user may. */
  readonly sourceProbe: string | undefined;
  /** Lets go of what it holds besides the connection. Never throws. */
  close?(): Promise<void>;
}

export type OpenBackend = (connection: Connection, options: EngineOptions) => Promise<Backend>;
