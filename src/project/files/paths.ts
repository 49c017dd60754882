import { statSync, type Stats } from "node:fs";
import path from "node:path";

/** With forward slashes on every system. */
export function relativePath(from: string, to: string): string {
  return path.relative(from, to).replaceAll(path.sep, "/");
}

/** Whether `target` is `folder` or lies below it. */
export function isWithin(folder: string, target: string): boolean {
  const relative = relativePath(folder, target);
  return relative !== ".." && !relative.startsWith("../") && !path.isAbsolute(relative);
}

/** `folder` and each folder above it, nearest first. */
export function ancestors(folder: string): string[] {
  const parent = path.dirname(folder);
  return parent === folder ? [folder] : [folder, ...ancestors(parent)];
}

export function statOf(file: string): Stats | undefined {
  try {
    return statSync(file);
  } catch {
    return undefined;
  }
}

/** By code unit, so that no locale changes an order. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** Numbers by their value, so that `2_b.sql` comes before `10_a.sql`. */
export function compareNaturally(a: string, b: string): number {
  const padded = (text: string): string => text.replace(/\d+/g, (digits) => digits.padStart(32, "0"));
  return compareText(padded(a), padded(b)) || compareText(a, b);
}
