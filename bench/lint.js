// Lints 100,000 lines of TypeScript, against `tsc --noEmit` of the TypeScript that ts-morph holds.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { median } from "./support/measure.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const wantedLines = 100_000;
const rounds = 3;

/** ts-morph ships the compiler without its command, so this does what `tsc --noEmit` does. */
const typeCheck = `
import { ts } from "ts-morph";
const config = ts.getParsedCommandLineOfConfigFile("tsconfig.json", {}, ts.sys);
const host = ts.createCompilerHost(config.options);
host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors;
host.getDefaultLibLocation = () => ${JSON.stringify(path.join(root, "node_modules/typescript/lib"))};
const errors = ts.getPreEmitDiagnostics(ts.createProgram(config.fileNames, config.options, host));
console.log(ts.formatDiagnostics(errors.slice(0, 5), host));
process.exitCode = errors.length > 0 ? 1 : 0;
`;

const database = `import pg from "pg";

export const pool = new pg.Pool();

export async function rowsOf<Row extends pg.QueryResultRow>(text: string, values: unknown[] = []): Promise<Row[]> {
  return (await pool.query<Row>(text, values)).rows;
}
`;

function repository(n, isUnsafe) {
  return `import { pool, rowsOf } from "../database.js";

export interface Item${n} {
  id: number;
  name: string;
  price: number;
  tags: string[];
  state: "draft" | "live" | "gone";
}

export interface Filter${n} {
  name?: string;
  ids?: number[];
  sort: "newest" | "name";
  direction: "ASC" | "DESC";
}

const table = "item_${n}";
const sorts = { newest: "id", name: "name" } as const;

export class Repository${n} {
  async get(id: number): Promise<Item${n} | undefined> {
    const [row] = await rowsOf<Item${n}>(\`SELECT * FROM \${table} WHERE id = $1\`, [id]);
    return row;
  }

  async search(filter: Filter${n}): Promise<Item${n}[]> {
    const where = ["state <> 'gone'"];
    const values: unknown[] = [];
    if (filter.name !== undefined) {
      values.push(\`%\${filter.name}%\`);
      where.push(${isUnsafe ? "`name LIKE '${filter.name}'`" : "`name LIKE $${values.length}`"});
    }
    if (filter.ids?.length) {
      where.push(\`id IN (\${filter.ids.map((id) => \`$\${values.push(id)}\`).join(", ")})\`);
    }
    let text = \`SELECT * FROM \${table} WHERE \${where.join(" AND ")}\`;
    text += \` ORDER BY \${sorts[filter.sort]} \${filter.direction}\`;
    return rowsOf<Item${n}>(text, values);
  }

  async rename(id: number, name: string): Promise<boolean> {
    const result = await pool.query("UPDATE item_${n} SET name = $2 WHERE id = $1", [id, name]);
    return result.rowCount === 1;
  }
}
`;
}

function report(n, k) {
  return `
export function report${k}(items: readonly Item${n}[], rate: number): Map<string, string> {
  const totals = new Map<string, { count: number; sum: number }>();
  for (const item of items.filter(({ state }) => state === "live")) {
    for (const tag of item.tags) {
      const total = totals.get(tag) ?? { count: 0, sum: ${k} };
      totals.set(tag, { count: total.count + 1, sum: total.sum + item.price * rate });
    }
  }
  const lines = [...totals].sort(([, a], [, b]) => b.sum - a.sum);
  return new Map(lines.map(([tag, { count, sum }]) => [tag, \`\${count} at \${(sum / count).toFixed(2)}\`]));
}
`;
}

function service(n) {
  return `import { type Filter${n}, type Item${n}, Repository${n} } from "./repository.js";

export class Service${n} {
  private readonly cache = new Map<string, Item${n}>();

  constructor(private readonly items: Repository${n}) {}

  async get(id: number): Promise<Item${n}> {
    const item = this.cache.get(\`item:\${id}\`) ?? (await this.items.get(id));
    if (item === undefined) throw new Error(\`Select another item: \${id} is gone\`);
    this.cache.set(\`item:\${id}\`, item);
    return item;
  }

  async names(request: { query: Filter${n} }): Promise<string[]> {
    const found = await this.items.search({ ...request.query, sort: "name" });
    return found.map(({ name }) => name.trim()).filter((name) => /\\w/.exec(name) !== null);
  }
}
${Array.from({ length: 8 }, (_, k) => report(n, k)).join("")}`;
}

function writeCorpus(folder) {
  const corpus = { lines: 0, files: 0, planted: 0 };
  function write(name, text) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), text);
    if (!name.endsWith(".ts")) return;
    corpus.lines += text.split("\n").length - 1;
    corpus.files++;
  }
  const compilerOptions = {
    strict: true,
    module: "nodenext",
    lib: ["es2023"],
    types: [],
    skipLibCheck: true,
    noEmit: true,
  };
  write("package.json", JSON.stringify({ type: "module" }));
  write("tsconfig.json", JSON.stringify({ compilerOptions, include: ["src"] }));
  write("type-check.js", typeCheck);
  write("src/database.ts", database);
  for (let n = 0; corpus.lines < wantedLines; n++) {
    const isUnsafe = n % 25 === 0;
    if (isUnsafe) corpus.planted++;
    write(`src/item-${n}/repository.ts`, repository(n, isUnsafe));
    write(`src/item-${n}/service.ts`, service(n));
  }
  fs.symlinkSync(path.join(root, "node_modules"), path.join(folder, "node_modules"), "junction");
  return corpus;
}

function timed(args, cwd) {
  const start = performance.now();
  const result = spawnSync(process.execPath, args, { cwd, encoding: "utf8", maxBuffer: 2 ** 28 });
  return { ...result, seconds: (performance.now() - start) / 1000 };
}

export async function run() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "sqlwright-bench-"));
  try {
    const { lines, files, planted } = writeCorpus(folder);
    const times = { lint: [], tsc: [] };
    for (let round = 0; round < rounds; round++) {
      const lint = timed([path.join(root, "bin/sqlwright.js"), "lint", "src", "--format", "json"], folder);
      const found = lint.status === 1 ? JSON.parse(lint.stdout).diagnostics : [];
      if (found.length !== planted || found.some(({ code }) => code !== "sql-injection")) {
        throw new Error(
          `The lint should find the ${planted} planted faults:\n${lint.stdout.slice(0, 2000)}${lint.stderr}`,
        );
      }
      const tsc = timed(["type-check.js"], folder);
      if (tsc.status !== 0) throw new Error(`The corpus should compile:\n${tsc.stdout}${tsc.stderr}`);
      times.lint.push(lint.seconds);
      times.tsc.push(tsc.seconds);
    }
    const [lint, tsc] = [median(times.lint), median(times.tsc)];
    const detail = `${lint.toFixed(1)} s against ${tsc.toFixed(1)} s; ${lines} lines in ${files} files, ${planted} faults found`;
    return [{ name: "lint / tsc --noEmit", ratio: lint / tsc, target: "< 1", detail }];
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}
