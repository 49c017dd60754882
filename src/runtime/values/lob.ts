import type { Codec } from "../core/codec.js";
import { isAsyncIterable } from "../core/streamed-value.js";

/** A column read as a stream. A driver that fetches in pieces gives the stream; any other value is one piece. */
export function lob(whole: Codec): Codec {
  return {
    ...whole,
    decode(raw): AsyncIterable<unknown> {
      if (isAsyncIterable(raw)) return raw;
      const value = whole.decode(raw);
      return {
        async *[Symbol.asyncIterator](): AsyncGenerator {
          yield await Promise.resolve(value);
        },
      };
    },
  };
}
