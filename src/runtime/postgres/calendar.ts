import { isoYear } from "../values/datetime.js";
import { asString } from "../values/text.js";

const serverDate = /^(\d{4,})(-\d\d-\d\d.*?)( BC)?$/;
const signedYear = /^([+-]\d{6}|0000)(-.*)$/;

export function isInfinite(value: unknown): value is string {
  return value === "infinity" || value === "-infinity";
}

/** Rewrites the server's year, which may have more digits or end in BC, the ISO way. */
export function withIsoYear(raw: unknown): string {
  const text = asString(raw);
  if (text[4] === "-" && !text.endsWith("C")) return text;
  const [, digits, rest, era] = serverDate.exec(text) ?? [];
  if (rest === undefined) {
    throw new TypeError("expected a date in ISO form; the session needs `SET DateStyle = ISO`");
  }
  return isoYear(era === undefined ? Number(digits) : 1 - Number(digits)) + rest;
}

/** The reverse: the server reads no signed year, and has no year 0. */
export function withServerYear(iso: string): string {
  const [, digits, rest] = signedYear.exec(iso) ?? [];
  if (rest === undefined) return iso;
  const year = Number(digits);
  return year > 0 ? String(year).padStart(4, "0") + rest : `${String(1 - year).padStart(4, "0")}${rest} BC`;
}
