#!/usr/bin/env node
"use strict";

// Node 22.1 and later. It has to be on before the program loads.
require("node:module").enableCompileCache?.();

async function start() {
  // `lint` has a bundle of its own, which starts sooner.
  const { main } =
    process.argv[2] === "lint" ? require("../dist/cli/lint.cjs") : await import("../dist/cli/main.js");
  process.exitCode = await main(process.argv);
}

// Stands if Node runs out of work while the command is still waiting.
process.exitCode = 2;
start();
