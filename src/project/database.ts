import { SetupError } from "../diagnostics/setup-error.js";
import type { SourceFile } from "../diagnostics/source.js";
import type { Opened } from "../engines/engine.js";
import { openEngine } from "../engines/open-engine.js";
import { cacheFolder } from "./cache-folder.js";
import { readSource } from "./files/read-source.js";
import type { Project } from "./project.js";
import { upPart } from "./schema/up-part.js";

/** Where `schema` cannot be loaded without a server, the cause is the variable that should have named one. */
function requireServer({ engine, connection, unsetVariable, unsetScratchVariable }: Project): void {
  const variable = unsetScratchVariable ?? unsetVariable;
  if (engine !== "mysql" || connection.scratchUrl !== undefined || variable === undefined) return;
  throw new SetupError({
    code: "no-database",
    message: `\`${unsetScratchVariable === undefined ? "url" : "scratchUrl"}\` names the variable \`${variable}\`, which is not set`,
    hint: "set it in the environment or in .env: MySQL has no embedded database, so `schema` needs a server at `scratchUrl`",
  });
}

export function requireDatabase(project: Project): void {
  const { connection, schema, unsetVariable } = project;
  if (connection.url !== undefined) return;
  if (schema.patterns.length > 0) return requireServer(project);
  throw new SetupError(
    unsetVariable === undefined
      ? {
          code: "no-database",
          message: "there is no database to ask: neither `url` nor `schema` is set",
          hint: "set one of them in sqlwright.config.json, or pass --url or --schema",
        }
      : {
          code: "no-database",
          message: `\`url\` names the variable \`${unsetVariable}\`, which is not set`,
          hint: "set it in the environment or in .env, or set `schema` to work without a server",
        },
  );
}

/** An engine and the schema that it saw. A new object means that earlier descriptions are void. */
export type Session = Opened & {
  readonly schema: readonly SourceFile[];
  readonly version: string | undefined;
};

function sameSources(a: readonly SourceFile[], b: readonly SourceFile[]): boolean {
  return (
    a.length === b.length && a.every(({ path, text }, at) => path === b[at]?.path && text === b[at].text)
  );
}

/** A project's engine, kept open for as long as its schema files stay the same. */
export class Database {
  readonly #project: Project;
  readonly #followsSchema: boolean;
  #session: Session | undefined;

  /** A single run has no use for noticing that a live schema changed. */
  constructor(project: Project, lasting: boolean) {
    this.#project = project;
    this.#followsSchema = lasting && project.connection.url !== undefined;
  }

  async session(schemaFiles: readonly string[]): Promise<Session> {
    const { root, engine: name, connection } = this.#project;
    const reads = schemaFiles.map((file) => readSource(file, root));
    const schema = reads.flatMap(({ source }) => source ?? []).map(upPart);
    const diagnostics = reads.flatMap(({ problem }) => problem ?? []);
    if (diagnostics.length > 0) return { engine: undefined, diagnostics, schema, version: undefined };

    if (this.#session !== undefined && sameSources(this.#session.schema, schema)) {
      try {
        return await this.#refresh(this.#session);
      } catch (error) {
        // The server may have restarted since the last run, so connect again before giving up.
        if (!(error instanceof SetupError)) throw error;
      }
    }
    await this.close();
    const opened = await openEngine(name, { ...connection, schema, root, cacheFolder: cacheFolder(root) });
    const session: Session = { ...opened, schema, version: undefined };
    this.#session = session;
    return this.#refresh(session);
  }

  async #refresh(session: Session): Promise<Session> {
    const version = this.#followsSchema ? await session.engine?.schemaVersion() : undefined;
    this.#session = version === session.version ? session : { ...session, version };
    return this.#session;
  }

  /** Whether the live schema changed, or its connection was lost, since the last session was taken. */
  async hasDrifted(): Promise<boolean> {
    const session = this.#session;
    if (!this.#followsSchema || session?.engine === undefined) return false;
    return session.engine.schemaVersion().then(
      (version) => version !== session.version,
      () => true,
    );
  }

  async close(): Promise<void> {
    const engine = this.#session?.engine;
    this.#session = undefined;
    await engine?.close();
  }
}
