// Installs, builds, generates the example and runs it.
import { installModules } from "./install-modules.js";
import { root } from "./root.js";
import { runOrExit } from "./run.js";

if (installModules(root) !== 0) process.exit(1);
runOrExit(process.execPath, ["scripts/build.js"]);

console.log("\n$ sqlwright generate");
runOrExit(process.execPath, ["bin/sqlwright.js", "generate"]);

// Node 20 cannot run TypeScript itself.
const { build } = await import("esbuild");
const outfile = ".cache/example/clinic.js";
await build({
  absWorkingDir: root,
  entryPoints: ["example/clinic.ts"],
  outfile,
  bundle: true,
  packages: "external",
  format: "esm",
  platform: "node",
  sourcemap: true,
});
console.log("\nRunning example/clinic.ts");
runOrExit(process.execPath, ["--enable-source-maps", outfile]);
