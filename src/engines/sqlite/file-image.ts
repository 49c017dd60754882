import fs from "node:fs";
import { SetupError } from "../../diagnostics/setup-error.js";
import { readAt, readLog, type Log } from "./write-ahead-log.js";

const signature = "SQLite format 3\0";
/** Offsets into the header. Both versions are 2 in WAL mode, and an encoding above 1 is UTF-16. */
const versions = [18, 19];
const encoding = 56;

export function unreadable(path: string, reason: string, hint?: string): SetupError {
  return new SetupError({
    code: "connection-failed",
    message: `cannot read the SQLite database ${path}: ${reason}`,
    hint,
  });
}

function openIfPresent(path: string): number | undefined {
  try {
    // A folder cannot be read, and opening a pipe would wait for ever.
    if (fs.statSync(path).isFile()) return fs.openSync(path, "r");
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === "ENOENT" || code === "ENOTDIR") return undefined;
    throw unreadable(path, code === "EACCES" ? "permission denied" : message);
  }
  throw unreadable(path, "it is a folder or a device, not a file", "set `url` to the database file");
}

/** A database file as it would be after a checkpoint, read on demand. Nothing is locked or written. */
export class FileImage {
  readonly #file: number;
  #logFile: number | undefined;
  #log: Log | undefined;

  /** Throws a `SetupError` for anything but a database that can be read. */
  constructor(path: string) {
    const file = openIfPresent(path);
    if (file === undefined) {
      const hint = "correct the path, or set `schema` in place of `url` to work without a database file";
      throw unreadable(path, "the file does not exist", hint);
    }
    this.#file = file;
    try {
      this.#logFile = openIfPresent(`${fs.realpathSync(path)}-wal`);
      this.#log = this.#logFile === undefined ? undefined : readLog(this.#logFile);
      this.#checkHeader(path);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  #checkHeader(path: string): void {
    const header = this.read(0, 100);
    // An empty file is a database without tables.
    if (header.length === 0) return;
    if (header.length < 100 || header.toString("latin1", 0, signature.length) !== signature)
      throw unreadable(path, "it is not a database, or it is encrypted", "for a file of SQL, use `schema`");
    if (header.readUInt32BE(encoding) > 1) {
      const hint = "save the output of `.schema` in a file, and set `schema` in place of `url`";
      throw unreadable(path, "its text is in UTF-16, which the embedded SQLite does not read", hint);
    }
  }

  get size(): number {
    return this.#log === undefined ? fs.fstatSync(this.#file).size : this.#log.pageCount * this.#log.pageSize;
  }

  /** No read of SQLite's crosses the end of a page. */
  read(position: number, length: number): Buffer {
    const log = this.#log;
    const start = log === undefined ? 0 : position % log.pageSize;
    const bytes =
      log?.page(Math.floor(position / log.pageSize) + 1)?.subarray(start, start + length) ??
      readAt(this.#file, position, length);
    // The log is already applied, so SQLite must not look for it.
    if (position === 0) for (const at of versions) if (bytes[at] === 2) bytes[at] = 1;
    return bytes;
  }

  close(): void {
    fs.closeSync(this.#file);
    if (this.#logFile !== undefined) fs.closeSync(this.#logFile);
  }
}
