import type { EmitOptions } from "../emit/options.js";
import type { EngineName, EngineOptions } from "../engines/engine.js";
import type { DialectName } from "../syntax/dialect-name.js";
import type { LintSettings } from "./config/settings.js";
import type { Selection } from "./files/selection.js";

/** One database with its queries and its output: the config, the flags and the defaults, resolved. */
export interface Project {
  /** The config file's folder, else the working folder. Source paths are relative to it. */
  readonly root: string;
  readonly engine: EngineName;
  /** It is named or implied by a URL, rather than the default. */
  readonly engineIsKnown: boolean;
  /** Where the config or a flag settles it, without asking the database. */
  readonly dialect: DialectName | undefined;
  readonly connection: Omit<EngineOptions, "schema" | "root" | "cacheFolder">;
  /** The variable that `url` names, where it is not set. */
  readonly unsetVariable: string | undefined;
  /** The same for `scratchUrl`. */
  readonly unsetScratchVariable: string | undefined;
  readonly schema: Selection;
  /** Then a shell may have expanded its globs. */
  readonly schemaIsFromFlag: boolean;
  readonly queries: Selection;
  /** Absolute. */
  readonly out: string;
  /** The dialect is known only once the database is open. */
  readonly emit: Omit<EmitOptions, "dialect">;
  readonly lint: LintSettings;
}
