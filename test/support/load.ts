import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { transformSync } from "esbuild";
import { globSync } from "tinyglobby";

function toJavaScript(file: string, text: string): string {
  if (!file.endsWith(".ts")) return text;
  try {
    const { code } = transformSync(text, { loader: "ts", target: "node20", sourcefile: file });
    return code.replace(/^((?:import|export|\}).*"\.[^"]*)\.ts";$/gm, '$1.js";');
  } catch (error) {
    // A broken file matters only if something imports it.
    return `throw new SyntaxError(${JSON.stringify(String(error))});`;
  }
}

/** Modules are shared between calls until a source file of the project changes; then all load afresh. */
export function load(directory: string, entry: string): Promise<any> {
  const sources = globSync("**/*.{ts,js,mjs}", { cwd: directory, ignore: ["**/node_modules", "**/*.d.ts"] })
    .sort()
    .map((file) => ({ file, text: fs.readFileSync(path.join(directory, file), "utf8") }));
  const hash = createHash("sha256").update(JSON.stringify(sources)).digest("hex").slice(0, 12);
  const output = path.join(directory, "../.compiled", `${path.basename(directory)}-${hash}`);
  const compiledPath = (file: string) => path.join(output, file.replace(/\.ts$/, ".js"));

  if (!fs.existsSync(output)) {
    for (const { file, text } of [...sources, { file: "package.json", text: '{ "type": "module" }' }]) {
      fs.mkdirSync(path.dirname(compiledPath(file)), { recursive: true });
      fs.writeFileSync(compiledPath(file), toJavaScript(file, text));
    }
  }
  return import(/* @vite-ignore */ pathToFileURL(compiledPath(entry)).href);
}
