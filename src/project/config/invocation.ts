import type { EngineName } from "../../engines/engine.js";

/** What a caller sets over the config file. Paths are relative to `cwd`. */
export interface Invocation {
  readonly cwd: string;
  readonly config?: string | undefined;
  readonly engine?: EngineName | undefined;
  readonly url?: string | undefined;
  readonly schema?: readonly string[] | undefined;
  readonly queries?: readonly string[] | undefined;
  readonly out?: string | undefined;
}
