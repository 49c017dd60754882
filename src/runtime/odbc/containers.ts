import type { Codec } from "../core/codec.js";
import { readBytea } from "../postgres/bytea.js";
import * as postgres from "../postgres/containers.js";
import { toHex } from "../values/bytes.js";
import { wireOf } from "./wire.js";

/** Inside an array or a composite, every value is text. */
function asText(codec: Codec): Codec {
  if (wireOf({ type: codec }) !== "binary")
    return { decode: codec.decode, encode: (value) => String(codec.encode(value)) };
  return {
    decode: (raw) => codec.decode(readBytea(raw)),
    encode: (value) => `\\x${toHex(codec.encode(value) as Uint8Array)}`,
  };
}

export const arrayOf: typeof postgres.arrayOf = (element, settings) =>
  postgres.arrayOf(asText(element), settings);

export const compositeOf: typeof postgres.compositeOf = (fields) =>
  postgres.compositeOf(fields.map((field) => ({ ...field, type: asText(field.type) })));
