// The parts of Node that the binding uses, typed here so that it compiles without `@types/node`.

import { builtin } from "../../core/host.js";

export type Charset = "utf8" | "utf16le" | "latin1";

export interface Bytes extends Uint8Array {
  toString(charset?: Charset, start?: number, end?: number): string;
  write(text: string, offset: number, charset: Charset): number;
}

interface Buffers {
  from(memory: ArrayBufferLike, offset?: number, length?: number): Bytes;
  from(text: string, charset: Charset): Bytes;
  concat(pieces: readonly Uint8Array[]): Bytes;
}

export const { Buffer: buffers, isUtf8 } = builtin("node:buffer") as {
  Buffer: Buffers;
  isUtf8: (bytes: Uint8Array) => boolean;
};

export const process = builtin("node:process") as {
  readonly platform: string;
  readonly arch: string;
  cwd(): string;
  on(event: "exit", listener: () => void): void;
};

/** A timer that does not keep the process alive. */
export function idleTimer(callback: () => void, delayMs: number): unknown {
  const timers = builtin("node:timers") as { setTimeout(run: () => void, ms: number): { unref(): unknown } };
  return timers.setTimeout(callback, delayMs).unref();
}
