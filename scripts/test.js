import "./install-for-tests.js";
import { runOrExit } from "./run.js";

runOrExit(process.execPath, ["node_modules/vitest/vitest.mjs", "run", ...process.argv.slice(2)]);
