import { argument } from "../core/bind.js";
import { mismatch, type Codec } from "../core/codec.js";
import { messageOf } from "../core/errors.js";
import { asString } from "../values/text.js";

export interface ArrayOptions {
  /** Elements may be NULL. */
  readonly nullable?: boolean;
  /** The element type's `typdelim`, where it is not a comma. */
  readonly delimiter?: string;
}

interface Member {
  readonly type: Codec;
  readonly nullable?: boolean;
}

export interface Field extends Member {
  readonly key: string;
}

const needsEscape = /["\\]/g;
const escaped = /\\([^])|"(")/g;

/** The index of the quote that closes the one at `start`. Arrays escape with `\`; composites double. */
function closingQuote(text: string, start: number): number {
  for (let at = start + 1; at < text.length; at++) {
    if (text[at] === "\\" || (text[at] === '"' && text[at + 1] === '"')) at++;
    else if (text[at] === '"') return at;
  }
  throw new TypeError("expected a closing quote");
}

/** Splits what is between the brackets of an array or a composite. `nullText`, unquoted, is NULL. */
function split(text: string, delimiter: string, nullText: string): (string | null)[] {
  const items: (string | null)[] = [];
  let end: number;
  for (let start = 0; start <= text.length; start = end + 1) {
    if (text[start] === '"') {
      end = closingQuote(text, start) + 1;
      items.push(text.slice(start + 1, end - 1).replace(escaped, "$1$2"));
    } else {
      end = text.indexOf(delimiter, start);
      if (end === -1) end = text.length;
      const item = text.slice(start, end);
      items.push(item === nullText ? null : item);
    }
  }
  return items;
}

/** Converts an element or a field, and names it in an error. */
function convert(member: Member, direction: keyof Codec, value: unknown, place: string | number): unknown {
  try {
    if (value !== null && value !== undefined) return member.type[direction](value);
    if (value === null && member.nullable === true) return null;
    throw mismatch("a value", value);
  } catch (cause) {
    const label = typeof place === "number" ? `element ${String(place)}` : `field "${place}"`;
    throw new TypeError(`${label}: ${messageOf(cause)}`, { cause });
  }
}

function literal(member: Member, value: unknown, place: string | number, nullText: string): string {
  const text = convert(member, "encode", value, place);
  return text === null ? nullText : `"${asString(text).replace(needsEscape, "\\$&")}"`;
}

export function arrayOf(element: Codec, { nullable = false, delimiter = "," }: ArrayOptions = {}): Codec {
  const member = { type: element, nullable };
  return {
    decode(raw): unknown[] {
      let text = asString(raw);
      // Bounds come first where they do not start at 1: `[0:1]={a,b}`.
      if (text.startsWith("[")) text = text.slice(text.indexOf("=") + 1);
      if (!text.startsWith("{") || !text.endsWith("}")) throw new TypeError("expected an array");
      if (text[1] === "{") {
        throw new TypeError("expected an array of one dimension, got more; select `to_json` of it instead");
      }
      if (text === "{}") return [];
      const items = split(text.slice(1, -1), delimiter, "NULL");
      return items.map((item, index) => convert(member, "decode", item, index));
    },
    encode(value): string {
      if (!Array.isArray(value)) throw mismatch("an array", value);
      // Unlike `map`, `Array.from` visits the holes of a sparse array.
      return `{${Array.from(value, (item, index) => literal(member, item, index, "NULL")).join(delimiter)}}`;
    },
  };
}

export function compositeOf(fields: readonly Field[]): Codec {
  return {
    decode(raw): object {
      const text = asString(raw);
      if (!text.startsWith("(") || !text.endsWith(")")) throw new TypeError("expected a composite value");
      const items = text === "()" && fields.length === 0 ? [] : split(text.slice(1, -1), ",", "");
      if (items.length !== fields.length) {
        const counts = `expected ${String(fields.length)} field(s), got ${String(items.length)}`;
        throw new TypeError(`${counts}; if the type has changed, run \`sqlwright generate\``);
      }
      return Object.fromEntries(
        fields.map((field, index) => [field.key, convert(field, "decode", items[index], field.key)]),
      );
    },
    encode(value): string {
      if (typeof value !== "object" || value === null || Array.isArray(value))
        throw mismatch("an object", value);
      return `(${fields.map((field) => literal(field, argument(value, field.key), field.key, "")).join(",")})`;
    },
  };
}
