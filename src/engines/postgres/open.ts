import { SetupError } from "../../diagnostics/setup-error.js";
import { dialects, type Dialect } from "../../syntax/dialect.js";
import type { Engine, EngineOptions, OpenEngine } from "../engine.js";
import { describeRequest } from "./describe-request.js";
import { openEmbedded } from "./embedded.js";
import { examine } from "./examine.js";
import { startInquiry } from "./inquiry.js";
import { loadSchema, type Loaded } from "./load-schema.js";
import { createRoutineHost } from "./routine-host.js";
import { schemaVersion } from "./schema-version.js";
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

async function readDialect(session: Session): Promise<Dialect> {
  const [setting] = await session.read<{ backslashEscapes: boolean }>(
    `SELECT pg_catalog.current_setting('standard_conforming_strings') = 'off' AS "backslashEscapes"`,
  );
  return setting?.backslashEscapes ? { ...dialects.postgres, backslashEscapes: true } : dialects.postgres;
}

function createEngine(session: Session, dialect: Dialect): Engine {
  let closed: Promise<void> | undefined;
  return {
    dialect,
    describe(requests) {
      const inquiry = startInquiry(session, dialect);
      const host = createRoutineHost(session, dialect, inquiry);
      return Promise.all(requests.map((request) => describeRequest(inquiry, host, request)));
    },
    resolveTypes(names) {
      const { readDeclaredType } = startInquiry(session, dialect);
      return Promise.all(names.map(async (name) => (await readDeclaredType(name))?.type));
    },
    schemaVersion: () => schemaVersion(session),
    examine: () => examine(session),
    close: () => (closed ??= session.close()),
  };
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
