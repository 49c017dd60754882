import { setFlagsFromString } from "node:v8";

/**
 * On Node 20, V8's optimising compilers spend as much time on a run of a second as the run itself, and on a
 * small machine they slow it down. With these they wait for code that is much hotter. Later versions of V8 have
 * other flags, and complain of these.
 */
export function tuneV8(): void {
  if (!process.versions.v8.startsWith("11.")) return;
  setFlagsFromString("--interrupt-budget=2000000");
  setFlagsFromString("--wasm-tiering-budget=100000000");
}
