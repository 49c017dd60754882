/**
 * Converts between a driver's value and the declared TypeScript type. Neither side ever sees NULL.
 * Both throw on a value that does not fit, saying what was expected and never what was given;
 * the caller adds the name of the column or parameter.
 */
export interface Codec {
  readonly decode: (raw: unknown) => unknown;
  readonly encode: (value: unknown) => unknown;
}

/** What kind of value this is, for a message that must not show the value itself. */
export function kindOf(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  if (Array.isArray(value)) return "an array";
  if (value instanceof Uint8Array) return "bytes";
  if (value instanceof Date) return "a Date";
  return typeof value === "object" ? "an object" : `a ${typeof value}`;
}

export function mismatch(expected: string, value: unknown): TypeError {
  return new TypeError(`expected ${expected}, got ${kindOf(value)}`);
}

export interface Conversion {
  readonly decode?: (value: never) => unknown;
  readonly encode?: (value: never) => unknown;
}

/** An override's functions, applied on top of the type's usual conversion. */
export function converted(base: Codec, { decode, encode }: Conversion): Codec {
  return {
    ...base,
    decode: decode === undefined ? base.decode : (raw): unknown => decode(base.decode(raw) as never),
    encode: encode === undefined ? base.encode : (value): unknown => base.encode(encode(value as never)),
  };
}
