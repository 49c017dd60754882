import { createRequire } from "node:module";
import path from "node:path";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { lintSources } from "./source/lint-sources.js";

/** The little of ESLint that the rules use, so that its types are not needed. */
export interface RuleContext {
  readonly cwd: string;
  readonly filename: string;
  readonly settings: Readonly<Record<string, unknown>>;
  readonly sourceCode: { readonly text: string };
  report(problem: { message: string; loc: { start: Place; end: Place } }): void;
}

export interface Place {
  line: number;
  column: number;
}

export interface Rule {
  meta: { type: "problem"; docs: { description: string }; schema: [] };
  create(context: RuleContext): { Program(): void };
}

export interface Plugin {
  meta: { name: string; version: string };
  rules: Record<string, Rule>;
  configs: {
    recommended: { name: string; plugins: Record<string, Plugin>; rules: Record<string, "error" | "warn"> };
  };
}

function sinksOf({ settings }: RuleContext): string[] {
  const { sinks = [] } = (settings.sqlwright ?? {}) as { sinks?: unknown };
  if (Array.isArray(sinks) && sinks.every((each) => typeof each === "string")) return sinks;
  throw new TypeError('`settings.sqlwright.sinks` must be a list of function names, such as ["runSql"]');
}

/** The rules share one analysis of each text. */
const analyses = new WeakMap<object, { lines: string[]; diagnostics: Diagnostic[] }>();

function analyse(context: RuleContext): { lines: string[]; diagnostics: Diagnostic[] } {
  const known = analyses.get(context.sourceCode);
  if (known) return known;
  const text = context.sourceCode.text.replace(/\r\n?/g, "\n");
  const name = path
    .relative(context.cwd, path.resolve(context.cwd, context.filename))
    .replaceAll(path.sep, "/");
  // The text of a Vue or Svelte file is not a script.
  const isScript = /\.[cm]?[jt]sx?$|^<\w+>$/.test(name);
  const options = { root: context.cwd, sinks: sinksOf(context), isPartial: true };
  const analysis = {
    lines: text.split("\n"),
    diagnostics: isScript ? lintSources([{ path: name, text }], options) : [],
  };
  analyses.set(context.sourceCode, analysis);
  return analysis;
}

/** ESLint counts columns from 0 and in UTF-16 units. */
function placeOf(lines: readonly string[], line = 1, column = 1): Place {
  return {
    line,
    column: Array.from(lines[line - 1] ?? "")
      .slice(0, column - 1)
      .join("").length,
  };
}

function messageOf({ message, hint, related = [], file, line }: Diagnostic): string {
  const elsewhere = related
    .filter((each) => each.file !== file || each.line !== line)
    .map((each) =>
      each.message.replace(
        / here$/,
        ` ${each.message.endsWith("from here") ? "" : "at "}${each.file}:${each.line}`,
      ),
    );
  return `${message}${elsewhere.length > 0 ? ` (${elsewhere.join("; ")})` : ""}; ${hint}`;
}

function ruleFor(description: string, ...codes: string[]): Rule {
  return {
    meta: { type: "problem", docs: { description }, schema: [] },
    create: (context) => ({
      Program() {
        const { lines, diagnostics } = analyse(context);
        for (const found of diagnostics.filter(({ code }) => codes.includes(code))) {
          const start = placeOf(lines, found.line, found.column);
          const end = placeOf(lines, found.endLine, found.endColumn);
          context.report({ message: messageOf(found), loc: { start, end } });
        }
      },
    }),
  };
}

const { version } = createRequire(import.meta.url)("../../package.json") as { version: string };

const plugin: Plugin = {
  meta: { name: "sqlwright", version },
  rules: {
    "sql-injection": ruleFor("Disallow pasting a value into SQL text", "sql-injection", "unparsable-source"),
    "spliced-number": ruleFor("Disallow pasting a number into SQL text", "spliced-number"),
    "malformed-directive": ruleFor("Require a reason in `sqlwright-allow`", "malformed-directive"),
    "unused-directive": ruleFor("Disallow a `sqlwright-allow` that has no effect", "unused-directive"),
  },
  configs: {
    recommended: {
      name: "sqlwright/recommended",
      plugins: {},
      rules: {
        "sqlwright/sql-injection": "error",
        "sqlwright/spliced-number": "warn",
        "sqlwright/malformed-directive": "error",
        "sqlwright/unused-directive": "warn",
      },
    },
  },
};
plugin.configs.recommended.plugins.sqlwright = plugin;

export default plugin;
