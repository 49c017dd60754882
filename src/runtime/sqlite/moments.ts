// Dates and times are stored as SQLite's own functions write them, so that they compare as text.

import { asIsoDate, asIsoInstant, asIsoTime, asIsoTimestamp, instantToUtc } from "../values/datetime.js";

const withOffset = /:\d\d(?:\.\d+)? ?[+-]\d\d(?::?\d\d)?$/;
const midnight = /[T ]00:00(?::00(?:\.0+)?)?Z?$/;

function storedText(raw: unknown): unknown {
  if (typeof raw !== "number" && typeof raw !== "bigint") return raw;
  throw new TypeError(
    "expected a date or time as text, got a number; convert it in the query, as with `datetime(x, 'unixepoch')`",
  );
}

function withSeconds(text: string): string {
  return text.replace(/(?<=^|[T ])\d\d:\d\d(?![:\d])/, "$&:00");
}

/** `.000` would make a value differ from the same second of `CURRENT_TIMESTAMP`. */
function sqliteForm(iso: string): string {
  return withSeconds(iso).replace("T", " ").replace(/\.0+$/, "");
}

/** In UTC, without the `Z`. */
function utcOf(instant: string): string {
  return instantToUtc(withSeconds(instant).replace(/ ?([+-]\d\d):?(\d\d)$/, "$1:$2")).slice(0, -1);
}

export function readDate(raw: unknown): string {
  return asIsoDate(typeof raw === "string" && raw.length > 10 ? raw.replace(midnight, "") : storedText(raw));
}

export function readTime(raw: unknown): string {
  const time = asIsoTime(storedText(raw));
  return time.length === 5 ? `${time}:00` : time;
}

/** An offset is applied, as SQLite's own functions do. */
export function readTimestamp(raw: unknown): string {
  if (typeof raw === "string" && raw.length > 19 && withOffset.test(raw)) return utcOf(raw);
  const iso = asIsoTimestamp(storedText(raw));
  return iso.length === 16 ? `${iso}:00` : iso;
}

/** A time without a zone is in UTC, as `CURRENT_TIMESTAMP` is. */
export function readInstant(raw: unknown): string {
  return `${readTimestamp(raw)}Z`;
}

export function writeTime(value: unknown): string {
  return sqliteForm(asIsoTime(value));
}

export function writeTimestamp(value: unknown): string {
  return sqliteForm(asIsoTimestamp(value));
}

export function writeInstant(value: unknown): string {
  return sqliteForm(utcOf(asIsoInstant(value)));
}
