// Writes docs/diagnostics.md from the tables of codes. With --check it only compares.
import fs from "node:fs";
import path from "node:path";
import { build } from "esbuild";
import { root } from "./root.js";

const page = path.join(root, "docs/diagnostics.md");
const tablesFolder = path.join(root, "src/diagnostics/codes");
const titles = { sql: "SQL", odbc: "ODBC", mysql: "MySQL", sqlite: "SQLite", typescript: "TypeScript" };

const introduction = `<!-- Written by \`npm run docs\` from src/diagnostics/codes/. Do not edit. -->

# Diagnostics

Every problem that sqlwright reports has a code, shown in brackets: \`error[interpolation]\`. An error fails the run; a warning or a note does not.
`;

async function importTypeScript(file) {
  const { outputFiles } = await build({ entryPoints: [file], bundle: true, format: "esm", write: false });
  return import(`data:text/javascript;base64,${Buffer.from(outputFiles[0].contents).toString("base64")}`);
}

async function section(file) {
  const tables = Object.values(await importTypeScript(path.join(tablesFolder, file)));
  const rows = tables
    .flatMap((table) => Object.entries(table))
    .map(
      ([code, { severity, offByDefault, summary }]) =>
        `| \`${code}\` | ${offByDefault ? "off" : severity} | ${summary.replaceAll("|", "\\|")} |`,
    );
  if (rows.length === 0) return [];
  const words = path
    .basename(file, ".ts")
    .replace(/[a-z]+/g, (word) => titles[word] ?? word)
    .replaceAll("-", " ");
  const title = words[0].toUpperCase() + words.slice(1);
  return [`## ${title}\n\n| Code | Severity | Meaning |\n| --- | --- | --- |\n${rows.join("\n")}\n`];
}

const sections = await Promise.all(fs.readdirSync(tablesFolder).sort().map(section));
const text = [introduction, ...sections.flat()].join("\n");

if (!process.argv.includes("--check")) {
  fs.mkdirSync(path.dirname(page), { recursive: true });
  fs.writeFileSync(page, text);
} else if (!fs.existsSync(page) || fs.readFileSync(page, "utf8") !== text) {
  console.error("docs/diagnostics.md is out of date. Run `npm run docs`.");
  process.exitCode = 1;
}
