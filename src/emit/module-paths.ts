import { freshName } from "./names.js";

/** Names at the top of the output folder that are not for query files. */
const ownNames = ["index", "runtime"];

/** `#`, `?` and `%` mean something in an import path, and a name that ends in `.d` would be a declaration file. */
function importable(file: string): string {
  const stem = file.normalize("NFC").replace(/\.[^./]*$/, "");
  const safe = stem
    .split("/")
    .map((segment) => (segment === ".." ? "_" : segment.replace(/[#?%\\\p{Cc}]/gu, "_")));
  if (safe.length > 1 && safe[0]?.toLowerCase() === "runtime") safe[0] += "-queries";
  return safe.join("/").replace(/\.d(?=\.[^/]*$|$)/, "_d");
}

/** Each query file's place in the output folder. No two differ only in case, which some file systems ignore. */
export function modulePaths(files: readonly string[]): Map<string, string> {
  const taken = new Set<string>();
  const paths = new Map<string, string>();
  const isOwn = (file: string): boolean => ownNames.includes(importable(file).toLowerCase());
  // Files that keep their own name come first, so that a renamed one never takes it.
  for (const file of [...files].sort((a, b) => Number(isOwn(a)) - Number(isOwn(b)) || (a < b ? -1 : 1))) {
    const stem = freshName(importable(file) + (isOwn(file) ? "-queries" : ""), (name) =>
      taken.has(name.toLowerCase()),
    );
    taken.add(stem.toLowerCase());
    paths.set(file, `${stem}.ts`);
  }
  return paths;
}
