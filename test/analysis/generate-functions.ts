import { transformSync } from "esbuild";
import type { Diagnostic } from "../../src/diagnostics/diagnostic.js";
import { emitModule } from "../../src/emit/modules.js";
import type { Signature } from "../../src/emit/signature.js";
import { loadProjects } from "../../src/project/config/load-projects.js";
import { Pipeline } from "../../src/project/pipeline.js";
import { createProject } from "../support/project.js";
import type { Database } from "./database.js";

export interface Generated {
  readonly sql: string;
  readonly diagnostics: readonly Diagnostic[];
  /** Undefined for a query that was refused. */
  readonly signature: Signature | undefined;
  call(params: object): Promise<unknown>;
}

/** Loads a generated module over the runtime's source, which spares writing and compiling a copy of that. */
async function loadModule(text: string): Promise<any> {
  const { code } = transformSync(text, { loader: "ts", format: "cjs" });
  const imports = new Map<string, unknown>();
  for (const [, name = ""] of code.matchAll(/require\("(.*?)"\)/g)) {
    imports.set(name, await import(/* @vite-ignore */ new URL(`../../src/${name}`, import.meta.url).href));
  }
  const module = { exports: {} };
  new Function("module", "require", code)(module, (name: string) => imports.get(name));
  return module.exports;
}

/** Takes one-line queries through the pipeline. Unlike `generate`, it keeps the good ones beside the refused. */
export async function generateFunctions(
  { engine, url, db }: Database,
  queries: readonly string[],
): Promise<Generated[]> {
  const folder = createProject({
    "sqlwright.config.json": JSON.stringify({ duplicateColumns: "suffix" }),
    "sql/all.sql": queries.map((sql, at) => `-- name: q${at}\n${sql};\n`).join(""),
  });
  const [project] = loadProjects({ cwd: folder.dir, engine, url });
  const pipeline = new Pipeline(project!, { lasting: false, offline: false });
  try {
    const { files, options, diagnostics } = await pipeline.compile(() => undefined);
    const { source, signatures } = files[0]!;
    const functions = await loadModule(
      emitModule({ path: "all.ts", source, signatures }, options!).module!.text,
    );
    return queries.map((sql, at) => {
      const signature = signatures.find(({ functionName }) => functionName === `q${at}`);
      return {
        sql,
        signature,
        diagnostics: diagnostics.filter(({ line = 0 }) => (line - 1) >> 1 === at),
        call: async (params) => functions[`q${at}`](db, ...(signature?.parameters.length ? [params] : [])),
      };
    });
  } finally {
    await pipeline.database.close();
    folder.remove();
  }
}
