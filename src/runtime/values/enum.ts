import { mismatch, type Codec } from "../core/codec.js";

const labelsShown = 10;

export function enumOf(labels: readonly string[]): Codec {
  const known = new Set(labels);
  function check(value: unknown, advice: string): string {
    if (typeof value === "string" && known.has(value)) return value;
    const shown = labels.slice(0, labelsShown).map((label) => JSON.stringify(label));
    const expected = `one of ${shown.join(", ")}${labels.length > labelsShown ? ", …" : ""}`;
    if (typeof value !== "string") throw mismatch(expected, value);
    throw new TypeError(`expected ${expected}, got another label${advice}`);
  }
  return {
    decode: (raw) => check(raw, "; if the enum has changed, run `sqlwright generate`"),
    encode: (value) => check(value, ""),
  };
}
