import { diagnose, type Diagnostic } from "../../diagnostics/diagnostic.js";
import type { SourceFile } from "../../diagnostics/source.js";
import { dialects } from "../../syntax/dialect.js";
import { isKeyword, type Token } from "../../syntax/lexer.js";
import { splitScript } from "../../syntax/split-script.js";
import { loadableSql, type SchemaHost } from "./schema-statements.js";
import type { ServerError, Session } from "./session.js";
import { tokensOf } from "./tokens.js";

/** There is no session when a statement failed. */
export interface Loaded {
  readonly session: Session | undefined;
  readonly diagnostics: readonly Diagnostic[];
}

/** `feature_not_supported`, and `undefined_file` on older servers. */
const missingExtension = ["0A000", "58P01"];

/** `pg_dump --clean` starts by dropping what it goes on to create, which fails on an empty database. */
const dumpHeader = /^--\s+-- PostgreSQL database dump\s/;

function hintFor(error: ServerError, tokens: readonly Token[], host: SchemaHost): string | undefined {
  if (host === "embedded" && isKeyword(tokens[1], "EXTENSION") && missingExtension.includes(error.code)) {
    return "the embedded database lacks this extension; set `scratchUrl` to a server that has it";
  }
  return error.hint ?? error.detail;
}

/** Stops at the first failure, since most of what follows would fail because of it. */
async function loadFile(
  session: Session,
  file: SourceFile,
  host: SchemaHost,
): Promise<Diagnostic | undefined> {
  let isCleaning = dumpHeader.test(file.text);
  for (const { text, span } of splitScript(file.text, dialects.postgres)) {
    const tokens = tokensOf(text, dialects.postgres);
    isCleaning &&= !isKeyword(tokens[0], "CREATE") || isKeyword(tokens[1], "DATABASE", "OR");
    const sql = loadableSql(text, tokens, host);
    const error = sql === undefined ? undefined : await session.run(sql);
    if (error === undefined || (isCleaning && isKeyword(tokens[0], "DROP", "ALTER"))) continue;
    const { offset } = error;
    const place =
      offset === undefined ? undefined : (tokens.find(({ end }) => end > offset) ?? tokens.at(-1));
    return diagnose(
      { code: "schema-error", message: error.message, hint: hintFor(error, tokens, host) },
      file,
      place === undefined ? span : { start: span.start + place.start, end: span.start + place.end },
    );
  }
  return undefined;
}

async function searchPath(session: Session): Promise<string> {
  const [path = ""] = await session.readEach("SELECT pg_catalog.current_setting($1)", ["search_path"]);
  return path;
}

async function setSearchPath(session: Session, path: string): Promise<void> {
  await session.read("SELECT pg_catalog.set_config('search_path', $1, false)", path);
}

/** Leaves the session as a new connection to the loaded database would be, or closes it on a failure. */
export async function loadSchema(
  session: Session,
  files: readonly SourceFile[],
  host: SchemaHost,
): Promise<Loaded> {
  let loaded = false;
  try {
    const initialPath = await searchPath(session);
    await session.run("SET synchronous_commit = off");
    for (const file of files) {
      const failure = await loadFile(session, file, host);
      if (failure !== undefined) return { session: undefined, diagnostics: [failure] };
      // pg_dump empties the search path, which the migrations after it do not expect.
      if (['""', ""].includes(await searchPath(session))) await setSearchPath(session, initialPath);
    }
    await session.run("COMMIT");
    await session.run("DISCARD ALL");
    // PGlite's path is not the default that DISCARD restores.
    await setSearchPath(session, initialPath);
    loaded = true;
    return { session, diagnostics: [] };
  } finally {
    if (!loaded) await session.close();
  }
}
