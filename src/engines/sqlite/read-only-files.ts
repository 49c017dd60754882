import path from "node:path";
import { FileImage } from "./file-image.js";
import type { Sqlite } from "./library.js";

export interface ReadOnlyFiles {
  /** The name to open a database with. */
  readonly vfs: string;
  /** Why the last file could not be opened; SQLite's own message does not say. */
  failure?: unknown;
}

const unixEpochAsJulianDay = 2440587.5;
const installed = new Map<string, ReadOnlyFiles>();

/** Gives SQLite a file system in which databases can be read, and nothing else. Paths are relative to `root`. */
export function readOnlyFiles({ capi, wasm, vfs }: Sqlite, root: string): ReadOnlyFiles {
  const existing = installed.get(root);
  if (existing !== undefined) return existing;
  const files: ReadOnlyFiles = { vfs: `read-only-${String(installed.size)}` };
  installed.set(root, files);

  const images = new Map<number, FileImage>();
  const done = (): number => capi.SQLITE_OK;
  const refuse = (): number => capi.SQLITE_READONLY;
  const answerNo = (answer: number): number => {
    wasm.poke32(answer, 0);
    return capi.SQLITE_OK;
  };

  const io = Object.assign(new capi.sqlite3_io_methods(), { $iVersion: 1 });
  const fileMethods = {
    xClose(file: number): number {
      images.get(file)?.close();
      images.delete(file);
      return capi.SQLITE_OK;
    },
    xRead(file: number, target: number, length: number, position: number): number {
      try {
        const bytes = images.get(file)?.read(Number(position), length) ?? [];
        wasm
          .heap8u()
          .fill(0, target, target + length)
          .set(bytes, target);
        return bytes.length < length ? capi.SQLITE_IOERR_SHORT_READ : capi.SQLITE_OK;
      } catch {
        return capi.SQLITE_IOERR_READ;
      }
    },
    xFileSize(file: number, answer: number): number {
      wasm.poke64(answer, images.get(file)?.size ?? 0);
      return capi.SQLITE_OK;
    },
    xWrite: refuse,
    xTruncate: refuse,
    xSync: done,
    xLock: done,
    xUnlock: done,
    xCheckReservedLock: (_file: number, answer: number) => answerNo(answer),
    xFileControl: () => capi.SQLITE_NOTFOUND,
    xSectorSize: () => 4096,
    xDeviceCharacteristics: () => capi.SQLITE_IOCAP_IMMUTABLE,
  };

  const system = Object.assign(new capi.sqlite3_vfs(), {
    $iVersion: 1,
    $szOsFile: 8,
    $mxPathname: 4096,
  });
  const systemMethods = {
    xOpen(_system: number, name: number, file: number, _flags: number, granted: number): number {
      wasm.pokePtr(file, 0);
      try {
        images.set(file, new FileImage(path.resolve(root, wasm.cstrToJs(name) ?? "")));
      } catch (error) {
        files.failure = error;
        return capi.SQLITE_CANTOPEN;
      }
      wasm.pokePtr(file, io.pointer);
      if (granted !== 0) wasm.poke32(granted, capi.SQLITE_OPEN_READONLY);
      return capi.SQLITE_OK;
    },
    xDelete: refuse,
    xAccess: (_system: number, _name: number, _flags: number, answer: number) => answerNo(answer),
    xFullPathname: (_system: number, name: number, room: number, answer: number) =>
      wasm.cstrncpy(answer, name, room) < room ? capi.SQLITE_OK : capi.SQLITE_CANTOPEN,
    xCurrentTime(_system: number, answer: number): number {
      wasm.poke64f(answer, unixEpochAsJulianDay + Date.now() / 86_400_000);
      return capi.SQLITE_OK;
    },
  };
  vfs.installVfs({
    io: { struct: io, methods: fileMethods },
    vfs: { struct: system, methods: systemMethods, name: files.vfs },
  });
  return files;
}
