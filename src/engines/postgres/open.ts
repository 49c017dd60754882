import type { EngineOptions, OpenEngine } from "../engine.js";
import { createEngine, readDialect } from "./create-engine.js";
import { openEmbedded } from "./embedded.js";
import { loadSchema, type Loaded } from "./load-schema.js";
import { connectToScratch } from "./scratch.js";
import { connectWithSetup, runSetup } from "./setup.js";

async function connect(options: EngineOptions): Promise<Loaded> {
  const { url, scratchUrl, schema, setup, timeoutMs } = options;
  if (url !== undefined) return { session: await connectWithSetup(url, timeoutMs, setup), diagnostics: [] };
  if (scratchUrl === undefined) return openEmbedded(options);
  return loadSchema(await connectToScratch(scratchUrl, timeoutMs), schema, "scratch");
}

export const openPostgres: OpenEngine = async (options) => {
  const { session, diagnostics } = await connect(options);
  if (session === undefined) return { engine: undefined, diagnostics };
  try {
    if (options.url === undefined) await runSetup(session, options.setup);
    return { engine: createEngine(session, await readDialect(session)), diagnostics };
  } catch (error) {
    await session.close();
    throw error;
  }
};
