import { readFileSync, statSync } from "node:fs";
import { diagnose, type Diagnostic } from "../../diagnostics/diagnostic.js";
import type { SourceFile } from "../../diagnostics/source.js";
import { decodeText } from "./decode-text.js";
import { relativePath } from "./paths.js";
import { reasonOf } from "./system-error.js";

const maxMegabytes = 64;

export type Read =
  | { readonly source: SourceFile; readonly problem?: undefined }
  | { readonly source?: undefined; readonly problem: Diagnostic };

/** Every file of the user's is read here. Its path in the result is relative to `root`. */
export function readSource(file: string, root: string): Read {
  const path = relativePath(root, file);
  const refuse = (message: string, hint: string): Read => ({
    problem: diagnose({ code: "unreadable-file", message, hint }, { path }),
  });
  try {
    if (statSync(file).size > maxMegabytes * 2 ** 20) {
      return refuse(
        `the file is larger than ${maxMegabytes} MB`,
        "split it, or leave the data out of a dump",
      );
    }
    const text = decodeText(readFileSync(file));
    if (text.includes("\0"))
      return refuse("the file is not text: it holds a NUL character", "save it as UTF-8");
    return { source: { path, text } };
  } catch (error) {
    return refuse(`the file could not be read: ${reasonOf(error)}`, "check its path and its permissions");
  }
}
