import { builtin, host } from "../../core/host.js";
import type { Encoding } from "../binding/encoding.js";
import { buffers } from "../binding/node.js";
import type { Collector } from "../binding/value-forms.js";

interface File {
  appendFile(bytes: Uint8Array): Promise<void>;
  read(into: Uint8Array, offset: number, length: number, position: number): Promise<{ bytesRead: number }>;
  close(): Promise<void>;
}

interface Files {
  open(path: string, flags: string, mode: number): Promise<File>;
  unlink(path: string): Promise<void>;
}

const mostInMemory = 1024 * 1024;
const pieceSize = 64 * 1024;
const unread = new FinalizationRegistry<File>((file) => void file.close().catch(() => undefined));

/** A private file that has no name once it is open, so nothing is left behind. */
async function temporaryFile(): Promise<File> {
  const files = builtin("node:fs/promises") as Files;
  const name = (builtin("node:crypto") as { randomUUID(): string }).randomUUID();
  const path = `${(builtin("node:os") as { tmpdir(): string }).tmpdir()}/sqlwright-${name}`;
  const file = await files.open(path, "wx+", 0o600);
  await files.unlink(path);
  return file;
}

async function* filePieces(file: File): AsyncGenerator<Uint8Array> {
  try {
    for (let position = 0; ; position += pieceSize) {
      const piece = new Uint8Array(pieceSize);
      const { bytesRead } = await file.read(piece, 0, pieceSize, position);
      if (bytesRead > 0) yield piece.subarray(0, bytesRead);
      if (bytesRead < pieceSize) return;
    }
  } finally {
    await file.close();
  }
}

async function* decoded(pieces: AsyncIterable<Uint8Array>, encoding: Encoding): AsyncGenerator<string> {
  const decoder = new host.TextDecoder(encoding.unit === 1 ? "utf-8" : "utf-16le", {
    fatal: true,
    ignoreBOM: true,
  });
  for await (const piece of pieces)
    yield encoding.unit === 4
      ? encoding.decode(buffers.from(piece.buffer), 0, piece.length)
      : decoder.decode(piece, { stream: true });
  decoder.decode();
}

/**
 * Keeps a long value in a file, to be read as a stream. The statement is then over before the caller reads,
 * so a stream that is read late or never holds no connection.
 */
export function spool(encoding: Encoding | undefined): Collector {
  let held: Uint8Array[] = [];
  let size = 0;
  let file: File | undefined;
  const owner = {};
  return {
    async add(piece): Promise<void> {
      size += piece.length;
      if (size <= mostInMemory) {
        held.push(new Uint8Array(piece));
        return;
      }
      if (file === undefined) unread.register(owner, (file = await temporaryFile()));
      for (const bytes of [...held, piece]) await file.appendFile(bytes);
      held = [];
    },
    finish(): unknown {
      if (file === undefined) {
        const whole = buffers.concat(held);
        return encoding?.decode(whole, 0, whole.length) ?? new Uint8Array(whole);
      }
      const pieces = encoding === undefined ? filePieces(file) : decoded(filePieces(file), encoding);
      // The file stays open for as long as its stream can be reached.
      return Object.defineProperty(pieces, "owner", { value: owner });
    },
  };
}
