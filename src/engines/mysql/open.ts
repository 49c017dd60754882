import { SetupError } from "../../diagnostics/setup-error.js";
import type { Engine, EngineOptions, Opened, OpenEngine } from "../engine.js";
import type { Examination } from "../examination.js";
import { describeQuery } from "./call.js";
import { startInquiry } from "./inquiry.js";
import { loadSchema } from "./load-schema.js";
import { schemaVersion } from "./schema-version.js";
import { createScratch } from "./scratch.js";
import { dialectOf, readServer, type Server } from "./server.js";
import { connectToServer, type Session } from "./session.js";
import { readType } from "./types.js";

async function runSetup(session: Session, statements: readonly string[], only = /^/): Promise<void> {
  for (const [index, statement] of statements.entries()) {
    const error = only.test(statement) ? await session.run(statement) : undefined;
    if (error === undefined) continue;
    // The statement is not quoted, since it may hold a secret.
    const reason = error.message.replace(/ near '.*/s, "");
    throw new SetupError({
      code: "invalid-config",
      message: `statement ${index + 1} of \`setup\` failed: ${reason}`,
    });
  }
}

async function examine(server: Server): Promise<Examination> {
  const [[hidden] = []] = await server.read(
    "SELECT COUNT(*) FROM information_schema.ROUTINES WHERE ROUTINE_SCHEMA = DATABASE() AND ROUTINE_DEFINITION IS NULL",
  );
  return {
    server: `${server.isMariadb ? "MariaDB" : "MySQL"} ${server.version.replace(/-.*/, "")}`,
    abilities: {
      parameters: false,
      columns: true,
      nullability: false,
      deferredPrepare: false,
      procedureCatalog: true,
      routineSource: hidden === "0",
    },
  };
}

async function createEngine(
  session: Session,
  setup: readonly string[],
  close: () => Promise<void>,
): Promise<Engine> {
  await runSetup(session, setup);
  const server = await readServer(session.read);
  return {
    dialect: dialectOf(server.sqlMode),
    describe(requests) {
      const inquiry = startInquiry(session, server);
      return Promise.all(requests.map((request) => describeQuery(inquiry, request)));
    },
    resolveTypes: (names) => Promise.resolve(names.map(readType)),
    schemaVersion: () => schemaVersion(server),
    examine: () => examine(server),
    close,
  };
}

async function openScratch(url: string, { schema, setup, timeoutMs }: EngineOptions): Promise<Opened> {
  const scratch = await createScratch(url, timeoutMs);
  let engine: Engine | undefined;
  try {
    const loader = await scratch.connect();
    // The rest of `setup` may need the schema.
    await runSetup(loader, setup, /^\s*SET\b.*\bsql_mode\b/is);
    const failure = await loadSchema(loader, scratch, schema);
    if (failure !== undefined) return { engine, diagnostics: [failure] };
    // A dump leaves its session's settings changed.
    await loader.close();
    engine = await createEngine(await scratch.connect(), setup, () => scratch.drop());
    return { engine, diagnostics: [] };
  } finally {
    if (engine === undefined) await scratch.drop();
  }
}

export const openMysql: OpenEngine = async (options) => {
  const { url, scratchUrl, setup, timeoutMs } = options;
  if (url === undefined && scratchUrl !== undefined) return openScratch(scratchUrl, options);
  if (url === undefined) {
    throw new SetupError({
      code: "invalid-config",
      message: "MySQL has no embedded database to load `schema` into",
      hint: "set `scratchUrl` to a server on which a temporary database may be made, or `url` to a live database",
    });
  }
  const session = await connectToServer(url, timeoutMs);
  try {
    return { engine: await createEngine(session, setup, () => session.close()), diagnostics: [] };
  } catch (error) {
    await session.close();
    throw error;
  }
};
