import { SetupError } from "../../diagnostics/setup-error.js";
import type { EngineOptions, OpenEngine } from "../engine.js";
import { createEngine, readDialect } from "./create-engine.js";
import { openEmbedded } from "./embedded.js";
import { loadSchema, type Loaded } from "./load-schema.js";
import { connectToScratch } from "./scratch.js";
import { connectToServer } from "./server-wire.js";
import type { Session } from "./session.js";

async function connect(options: EngineOptions): Promise<Loaded> {
  const { url, scratchUrl, schema, timeoutMs } = options;
  if (url !== undefined) return { session: await connectToServer(url, timeoutMs), diagnostics: [] };
  if (scratchUrl === undefined) return openEmbedded(options);
  return loadSchema(await connectToScratch(scratchUrl, timeoutMs), schema, "scratch");
}

async function runSetup(session: Session, statements: readonly string[]): Promise<void> {
  for (const [index, statement] of statements.entries()) {
    const error = await session.run(statement);
    if (error === undefined) continue;
    // The statement is not quoted, since it may hold a secret.
    throw new SetupError({
      code: "invalid-config",
      message: `statement ${index + 1} of \`setup\` failed: ${error.message}`,
      hint: error.hint,
    });
  }
}

export const openPostgres: OpenEngine = async (options) => {
  const { session, diagnostics } = await connect(options);
  if (session === undefined) return { engine: undefined, diagnostics };
  try {
    await runSetup(session, options.setup);
    return { engine: createEngine(session, await readDialect(session)), diagnostics };
  } catch (error) {
    await session.close();
    throw error;
  }
};
