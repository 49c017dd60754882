import type { Value } from "../value.js";

// The 29th of February is left out, rather than checked against the year.
const calendarDate =
  /^(?:19|2\d)\d\d-(?!02-(?:29|3)|(?:0[469]|11)-31)(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])(?:[ T](?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d)?$/;

/** SQLite's modifiers, with amounts that cannot leave the calendar. */
const modifier =
  /^(?:[+-]?\d{1,2} years?|[+-]?\d{1,3} months?|[+-]?\d{1,4} (?:day|hour|minute|second)s?|start of (?:day|month|year)|weekday [0-6]|localtime|utc)$/i;

/** A format with only the fields that every engine and version knows. */
const format = /^(?=.*%)(?:[^%]|%[YmdHMSsjwWfi%])+$/;

export function isMoment({ isMoment: known, constant }: Value): boolean {
  return known === true || (constant?.type === "string" && calendarDate.test(constant.text));
}

/** Whether a date function surely makes sense of these arguments. SQLite's take `now`, or nothing for it. */
export function areSafeForDates(values: readonly Value[], name: string, takesWords: boolean): boolean {
  const formatPlace = name === "strftime" ? 0 : name === "date_format" ? 1 : undefined;
  const subjectPlace = formatPlace === 0 ? 1 : 0;
  return values.every((value, at) => {
    const text = value.constant?.type === "string" ? value.constant.text : "";
    if (at === formatPlace) return format.test(text) && !(takesWords && text.includes("%i"));
    if (!takesWords) return isMoment(value);
    return at === subjectPlace || name === "timediff"
      ? isMoment(value) || text.toLowerCase() === "now"
      : modifier.test(text);
  });
}
