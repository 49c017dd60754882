import { createHash, randomUUID } from "node:crypto";
import { mkdir, readdir, readFile, rename, rm, stat, utimes, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { constants, gunzip, gzip } from "node:zlib";

/** An entry is about 5 MB. */
const keptEntries = 6;

const entryName = /^pglite-[0-9a-f]{32}\./;

/** The place of one saved PGlite data directory. No method throws: without a cache, starting is only slower. */
export interface CacheEntry {
  read(): Promise<Blob | undefined>;
  write(dump: () => Promise<Blob>): Promise<void>;
}

async function evictLeastUsed(folder: string): Promise<void> {
  const paths = (await readdir(folder))
    .filter((name) => entryName.test(name))
    .map((name) => join(folder, name));
  const entries = await Promise.all(paths.map(async (path) => ({ path, used: (await stat(path)).mtimeMs })));
  entries.sort((a, b) => b.used - a.used);
  await Promise.all(entries.slice(keptEntries).map(({ path }) => rm(path, { force: true })));
}

/** `content` is everything that the data directory depends on. */
export function cacheEntry(folder: string | undefined, content: readonly string[]): CacheEntry {
  if (folder === undefined) return { read: () => Promise.resolve(undefined), write: () => Promise.resolve() };
  const hash = createHash("sha256").update(JSON.stringify(content)).digest("hex").slice(0, 32);
  const path = join(folder, `pglite-${hash}.tar.gz`);
  return {
    async read() {
      try {
        // The checksum of gzip catches a damaged file before PostgreSQL sees it.
        const archive = await promisify(gunzip)(await readFile(path), { chunkSize: 1 << 20 });
        await utimes(path, new Date(), new Date()).catch(() => undefined);
        return archive.length === 0 ? undefined : new Blob([archive]);
      } catch {
        return undefined;
      }
    },
    async write(dump) {
      const temporary = `${path}.${randomUUID()}`;
      try {
        await mkdir(folder, { recursive: true });
        // Learn that the folder is unwritable before paying for the dump.
        await writeFile(temporary, "");
        const archive = await (await dump()).arrayBuffer();
        await writeFile(temporary, await promisify(gzip)(archive, { level: constants.Z_BEST_SPEED }));
        await rename(temporary, path);
        await evictLeastUsed(folder);
      } catch {
        await rm(temporary, { force: true }).catch(() => undefined);
      }
    },
  };
}
