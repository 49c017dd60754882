#!/usr/bin/env node
import module from "node:module";

// Node 22.1 and later. It has to be on before the program loads, hence the dynamic import.
module.enableCompileCache?.();

const { main } = await import("../dist/cli/main.js");
process.exitCode = await main(process.argv);
