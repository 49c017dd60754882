import { mismatch } from "../core/codec.js";

// A year outside 0000 to 9999 has a sign and six digits, as in `Date`. Year 0 is 1 BC.
const day = String.raw`(?:\d{4}|[+-]\d{6})-\d\d-\d\d`;
const clock = String.raw`\d\d:\d\d(?::\d\d(?:\.\d+)?)?`;
const offset = String.raw`(?:Z|[+-]\d\d(?::?\d\d){0,2})`;

const datePattern = new RegExp(`^${day}$`);
const timePattern = new RegExp(`^${clock}$`);
const timestampPattern = new RegExp(`^(${day})(?:[T ](${clock})Z?)?$`);
const instantPattern = new RegExp(`^${day}[T ]${clock}${offset}$`);
// As databases write it, so that every part is at a known distance from the end of the year.
const writtenInstant = new RegExp(
  String.raw`^${day}[T ]\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d(?::\d\d){0,2})$`,
);

/** The Gregorian calendar repeats after this many years, which have this many milliseconds. */
const cycleYears = 400;
const cycleMs = 146_097 * 86_400_000;

const instantExample = 'an ISO timestamp with a zone, such as "2022-05-06T07:08:09Z"';

function matching(value: unknown, pattern: RegExp, expected: string): string {
  if (typeof value !== "string") throw mismatch(expected, value);
  if (!pattern.test(value)) throw new TypeError(`expected ${expected}`);
  return value;
}

export function isoYear(year: number): string {
  if (year >= 0 && year <= 9999) return String(year).padStart(4, "0");
  return (year < 0 ? "-" : "+") + String(Math.abs(year)).padStart(6, "0");
}

export function asIsoDate(value: unknown): string {
  return matching(value, datePattern, 'an ISO date such as "2019-03-04"');
}

export function asIsoTime(value: unknown): string {
  return matching(value, timePattern, 'an ISO time such as "07:08:09"');
}

/**
 * A timestamp without zone, with `T` between date and time. An offset is refused, since a database would
 * ignore it; `Z`, as `toISOString` writes it, is dropped.
 */
export function asIsoTimestamp(value: unknown): string {
  const expected = 'an ISO timestamp without an offset, such as "2022-05-06T07:08:09"';
  if (typeof value !== "string") throw mismatch(expected, value);
  const match = timestampPattern.exec(value);
  if (match === null) throw new TypeError(`expected ${expected}`);
  return `${match[1] ?? ""}T${match[2] ?? "00:00:00"}`;
}

/** A zone is required: without one, the session's would decide which instant is meant. */
export function asIsoInstant(value: unknown): string {
  return matching(value, instantPattern, instantExample);
}

export function dateToIso(value: unknown): string {
  // `instanceof` fails on a Date from another realm, as under Jest.
  if (Object.prototype.toString.call(value) !== "[object Date]") throw mismatch("a Date", value);
  if (Number.isNaN((value as Date).getTime())) throw new RangeError("expected a valid Date");
  return (value as Date).toISOString();
}

interface Instant {
  /** Whole seconds since 1970, in milliseconds, after moving the year into the range that `Date.UTC` takes. */
  readonly movedMs: number;
  /** How many calendar cycles later the instant really is. */
  readonly cycles: number;
  /** With its point, or empty. */
  readonly fraction: string;
}

/** Two digits; 0 past the end of the text. */
function pair(text: string, at: number): number {
  return at < text.length ? (text.charCodeAt(at) - 48) * 10 + text.charCodeAt(at + 1) - 48 : 0;
}

// Read by position: capturing and converting a dozen groups would cost more than the rest of a row.
function parseInstant(raw: unknown): Instant {
  const text = matching(raw, writtenInstant, instantExample);
  const at = text[4] === "-" ? 4 : 7;
  const year = at === 4 ? pair(text, 0) * 100 + pair(text, 2) : Number(text.slice(0, at));
  const cycles = Math.floor((year - 2000) / cycleYears);
  const dayMs = Date.UTC(year - cycles * cycleYears, pair(text, at + 1) - 1, pair(text, at + 4));
  const seconds = pair(text, at + 7) * 3600 + pair(text, at + 10) * 60 + pair(text, at + 13);
  let zone = at + 15;
  while (text[zone] !== "+" && text[zone] !== "-" && text[zone] !== "Z") zone++;
  const shift = pair(text, zone + 1) * 3600 + pair(text, zone + 4) * 60 + pair(text, zone + 7);
  const movedMs = dayMs + (text[zone] === "-" ? seconds + shift : seconds - shift) * 1000;
  return { movedMs, cycles, fraction: text.slice(at + 15, zone) };
}

/** Digits past the millisecond are cut off. */
export function instantToDate(raw: unknown): Date {
  const { movedMs, cycles, fraction } = parseInstant(raw);
  const digit = (at: number): number => (at < fraction.length ? fraction.charCodeAt(at) - 48 : 0);
  const date = new Date(movedMs + cycles * cycleMs + digit(1) * 100 + digit(2) * 10 + digit(3));
  if (Number.isNaN(date.getTime())) throw new RangeError("expected a timestamp within the range of a Date");
  return date;
}

/** The same instant in UTC, with every digit. */
export function instantToUtc(raw: unknown): string {
  const { movedMs, cycles, fraction } = parseInstant(raw);
  const moved = new Date(movedMs);
  const year = isoYear(moved.getUTCFullYear() + cycles * cycleYears);
  return `${year}${moved.toISOString().slice(4, 19)}${fraction}Z`;
}
