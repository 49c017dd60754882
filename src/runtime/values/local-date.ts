import type { Codec } from "../core/codec.js";
import { dateToIso, isoYear } from "./datetime.js";

/** The date and time that a `Date` shows in the process's time zone. */
function wallClock(value: unknown): string {
  dateToIso(value);
  const date = value as Date;
  const clock = new Date(
    Date.UTC(
      2000,
      date.getMonth(),
      date.getDate(),
      date.getHours(),
      date.getMinutes(),
      date.getSeconds(),
      date.getMilliseconds(),
    ),
  );
  return isoYear(date.getFullYear()) + clock.toISOString().slice(4, -1);
}

/** A DATE or a TIMESTAMP as a `Date` in the process's time zone, as `pg` and `mysql2` give it. Text is still accepted. */
export function localDate(base: Codec, withTime: boolean): Codec {
  return {
    decode(raw): Date {
      const text = base.decode(raw) as string;
      // Without a time, `Date` would read the day as one in UTC.
      const date = new Date(text.includes("T") ? text : `${text}T00:00:00`);
      if (Number.isNaN(date.getTime())) throw new RangeError("expected a date within the range of a Date");
      return date;
    },
    encode(value): unknown {
      if (typeof value === "string") return base.encode(value);
      const text = wallClock(value);
      return base.encode(withTime ? text : text.slice(0, text.indexOf("T")));
    },
  };
}

/** An instant that is read as a `Date`, and written from a `Date` or from ISO text. */
export function dateOrText(asDate: Codec, asText: Codec): Codec {
  return {
    decode: asDate.decode,
    encode: (value): unknown => (typeof value === "string" ? asText : asDate).encode(value),
  };
}
