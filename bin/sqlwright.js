#!/usr/bin/env node
import module from "node:module";

// Node 22.1 and later. It has to be on before the program loads, hence the dynamic import.
module.enableCompileCache?.();

// `lint` has a bundle of its own, which starts sooner.
const { main } = await import(process.argv[2] === "lint" ? "../dist/cli/lint.js" : "../dist/cli/main.js");
process.exitCode = await main(process.argv);
