import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type { Extensions } from "@electric-sql/pglite";
import type { EngineOptions } from "../engine.js";
import { cacheEntry, type CacheEntry } from "./cluster-cache.js";
import { bundledExtensions } from "./extensions.js";
import { loadSchema, type Loaded } from "./load-schema.js";
import { embeddedFailure, pgliteWire } from "./pglite-wire.js";
import { startSession, type Session } from "./session.js";

/** Raise this when the same schema files would load differently. */
const cacheFormat = "1";

interface Cluster {
  readonly session: Session;
  readonly dump: () => Promise<Blob>;
}

async function pgliteVersion(): Promise<string> {
  // The package does not export its manifest.
  const entry = createRequire(import.meta.url).resolve("@electric-sql/pglite");
  const manifest = await readFile(join(dirname(entry), "..", "package.json"), "utf8");
  return (JSON.parse(manifest) as { version: string }).version;
}

async function boot(extensions: Extensions, saved?: Blob): Promise<Cluster> {
  const { PGlite, protocol } = await import("@electric-sql/pglite");
  const database = await PGlite.create({ extensions, ...(saved && { loadDataDir: saved }) }).catch(
    (error: unknown) => Promise.reject(embeddedFailure(error)),
  );
  const session = await startSession(pgliteWire(database, protocol.serialize));
  const dump = async (): Promise<Blob> => {
    // Spares the next start a replay of the log.
    await session.run("CHECKPOINT");
    return database.dumpDataDir("none");
  };
  return { session, dump };
}

async function restore(extensions: Extensions, entry: CacheEntry): Promise<Cluster | undefined> {
  const saved = await entry.read();
  return saved && boot(extensions, saved).catch(() => undefined);
}

async function emptyCluster(extensions: Extensions, entry: CacheEntry): Promise<Cluster> {
  const restored = await restore(extensions, entry);
  if (restored !== undefined) return restored;
  const cluster = await boot(extensions);
  await entry.write(cluster.dump);
  return cluster;
}

/** PGlite with the schema loaded: from the cache where it can be, and from an empty cluster otherwise. */
export async function openEmbedded({ schema, cacheFolder, setup }: EngineOptions): Promise<Loaded> {
  const scripts = schema.map((file) => file.text);
  const extensions = await bundledExtensions([...scripts, ...setup]);
  const build = [cacheFormat, await pgliteVersion()];
  const entry = cacheEntry(cacheFolder, [...build, ...scripts]);
  const restored = await restore(extensions, entry);
  if (restored !== undefined) return { session: restored.session, diagnostics: [] };

  const { session, dump } = await emptyCluster(extensions, cacheEntry(cacheFolder, build));
  const loaded = await loadSchema(session, schema, "embedded");
  if (loaded.session !== undefined && scripts.length > 0) await entry.write(dump);
  return loaded;
}
