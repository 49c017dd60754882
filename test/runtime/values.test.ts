import fc from "fast-check";
import { expect, test } from "vitest";
import { instantToDate, instantToUtc } from "../../src/runtime/values/datetime.js";
import { plainDigits } from "../../src/runtime/values/decimal.js";
import { readBigint, readInteger } from "../../src/runtime/values/integer.js";
import { jsonText, readJson } from "../../src/runtime/values/json.js";

test("an instant is read as Date reads it, in any year", () => {
  fc.assert(
    fc.property(fc.date({ noInvalidDate: true }), (date) => {
      expect(instantToDate(date.toISOString())).toEqual(date);
      expect(instantToUtc(date.toISOString())).toBe(date.toISOString());
    }),
  );
});

test("an offset with seconds moves the instant and keeps the fraction", () => {
  expect(instantToUtc("1800-01-01 09:18:59.000001+09:18:59")).toBe("1800-01-01T00:00:00.000001Z");
  expect(instantToUtc("1999-12-31 23:00:00-03:30")).toBe("2000-01-01T02:30:00Z");
});

test("integers keep every digit, and other text is refused", () => {
  fc.assert(fc.property(fc.maxSafeInteger(), (value) => readInteger(String(value)) === value));
  fc.assert(fc.property(fc.bigInt(), (value) => readBigint(String(value)) === value));
  for (const text of ["", "-", "1e3", "0x10", " 1"]) expect(() => readInteger(text)).toThrow(/whole/);
});

test("a number is written without an exponent and keeps its value", () => {
  fc.assert(
    fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), (value) => {
      const text = plainDigits(value);
      return !text.includes("e") && Number(text) === value;
    }),
  );
});

test("JSON that JavaScript wrote is always readable", () => {
  fc.assert(
    fc.property(fc.jsonValue(), (value) => {
      expect(JSON.stringify(readJson(jsonText(value)))).toBe(JSON.stringify(value));
    }),
  );
});
