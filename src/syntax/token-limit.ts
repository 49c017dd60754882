import type { Finding } from "../diagnostics/diagnostic.js";
import type { Dialect } from "./dialect.js";
import { Scanner } from "./scanner.js";

/** Each takes several hundred bytes on its way through the stages. */
const mostTokens = 1_000_000;

export const tooManyTokens: Finding = {
  code: "too-large",
  message: "the file has more than 1,000,000 tokens, so it is not read",
  hint: "split it, or leave it out of `queries` and `lint` if it holds data",
};

/** Keeps no token, so that a file of any size is refused in little memory. */
export function hasTooManyTokens(text: string, dialect: Dialect): boolean {
  if (text.length <= mostTokens) return false;
  const scanner = new Scanner(text, dialect);
  for (let count = 0; count <= mostTokens; count++) if (scanner.next() === undefined) return false;
  return true;
}
