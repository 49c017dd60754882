import { mismatch } from "../core/codec.js";

export function asBoolean(value: unknown): boolean {
  if (typeof value !== "boolean") throw mismatch("a boolean", value);
  return value;
}

export function readBoolean(raw: unknown): boolean {
  if (raw === "t" || raw === "1" || raw === 1 || raw === 1n || raw === true) return true;
  if (raw === "f" || raw === "0" || raw === 0 || raw === 0n || raw === false) return false;
  throw new TypeError("expected true, false, 1 or 0");
}
