import { mismatch, type Codec } from "./codec.js";
import type { Request } from "./definition.js";
import { messageOf, ParameterError } from "./errors.js";
import { host } from "./host.js";

export type StreamKind = "text" | "binary";

/** The arguments `Params`, where those named by `Key` may also be streams, such as a file's. */
export type WithStreams<Params, Key extends keyof Params> = {
  [Name in keyof Params]: Name extends Key
    ? Params[Name] | AsyncIterable<Uint8Array | Extract<Params[Name], string>>
    : Params[Name];
};

export function isAsyncIterable(value: unknown): value is AsyncIterable<unknown> {
  return typeof value === "object" && value !== null && Symbol.asyncIterator in value;
}

/** An argument that arrives as a stream. A driver sends its pieces, or the runtime gathers them first. */
export class StreamedValue {
  readonly kind: StreamKind;
  readonly #source: AsyncIterable<unknown>;
  readonly #codec: Codec;
  readonly #failure: (cause: unknown) => ParameterError;
  #read = false;
  #whole: Promise<unknown> | undefined;

  constructor(query: string, key: string, kind: StreamKind, codec: Codec, source: AsyncIterable<unknown>) {
    this.kind = kind;
    this.#source = source;
    this.#codec = codec;
    this.#failure = (cause): ParameterError =>
      new ParameterError(query, key, `could not be read: ${messageOf(cause)}`, { cause });
    // A file that cannot be opened fails before anyone reads it, and an unheard error ends the process.
    (source as { on?: (event: string, listener: () => void) => unknown }).on?.("error", () => undefined);
  }

  /** Strings for text, where bytes are read as UTF-8, and bytes for binary. */
  async *pieces(): AsyncGenerator<string | Uint8Array> {
    const decoder = new host.TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
    try {
      if (this.#read) throw new Error("a stream can be sent only once, so it can fill only one marker");
      this.#read = true;
      for await (const piece of this.#source) {
        if (piece instanceof Uint8Array)
          yield this.kind === "binary" ? piece : decoder.decode(piece, { stream: true });
        else if (typeof piece === "string" && this.kind === "text") yield piece;
        else throw mismatch(this.kind === "text" ? "pieces of text or bytes" : "pieces of bytes", piece);
      }
      decoder.decode();
    } catch (cause) {
      throw this.#failure(cause);
    }
  }

  /** The whole value, encoded as any other argument is. */
  gather(): Promise<unknown> {
    return (this.#whole ??= this.#join());
  }

  async #join(): Promise<unknown> {
    const pieces: (string | Uint8Array)[] = [];
    for await (const piece of this.pieces()) pieces.push(piece);
    try {
      return this.#codec.encode(this.kind === "text" ? pieces.join("") : joinBytes(pieces as Uint8Array[]));
    } catch (cause) {
      throw this.#failure(cause);
    }
  }
}

function joinBytes(pieces: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(pieces.reduce((length, piece) => length + piece.length, 0));
  let offset = 0;
  for (const piece of pieces) {
    whole.set(piece, offset);
    offset += piece.length;
  }
  return whole;
}

const streamed = new WeakMap<object, StreamedValue>();

/** One value for each stream, so that a parameter with several markers is read once. */
export function streamedValue(
  query: string,
  key: string,
  kind: StreamKind,
  codec: Codec,
  source: AsyncIterable<unknown>,
): StreamedValue {
  const value = streamed.get(source) ?? new StreamedValue(query, key, kind, codec, source);
  streamed.set(source, value);
  return value;
}

export function hasStreams({ values }: Request): boolean {
  return values.some((value) => value instanceof StreamedValue);
}

/** Replaces each stream among the values by its whole content. */
export async function gatherStreams({ values }: Request): Promise<void> {
  for (const [index, value] of values.entries())
    if (value instanceof StreamedValue) values[index] = await value.gather();
}
