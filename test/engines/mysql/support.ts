import type { Engine, EngineOptions } from "../../../src/engines/engine.js";
import { openMysql } from "../../../src/engines/mysql/open.js";
import { options } from "../postgres/support.js";

export { options, problemsOf, request, shapeOf } from "../postgres/support.js";

export async function open(given: Partial<EngineOptions>): Promise<Engine> {
  const { engine, diagnostics } = await openMysql(options(given));
  if (engine === undefined) throw new Error(JSON.stringify(diagnostics));
  return engine;
}
