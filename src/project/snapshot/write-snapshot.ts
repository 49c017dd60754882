import { markerText } from "../../emit/marker.js";
import type { EngineName } from "../../engines/engine.js";
import { dialects, type Dialect } from "../../syntax/dialect.js";
import type { CompiledFile } from "../compile-files.js";
import { compareText } from "../files/paths.js";
import { checksum, queryDigest } from "./digest.js";
import { snapshotVersion, type FileEntries } from "./snapshot.js";

/** Their items take a line each, so that a changed column is a changed line. */
const lineByLine = new Set(["parameters", "columns", "outs"]);
const opened = new Set(["statements", "sets", "call"]);

function block(open: string, lines: readonly string[], close: string, indent: string): string {
  return lines.length === 0
    ? open + close
    : `${open}\n${lines.map((line) => `${indent}  ${line}`).join(",\n")}\n${indent}${close}`;
}

function layOut(value: unknown, indent: string): string {
  const inner = `${indent}  `;
  if (Array.isArray(value))
    return block(
      "[",
      value.map((item) => layOut(item, inner)),
      "]",
      indent,
    );
  const lines = Object.entries(value as object).flatMap(([key, member]: [string, unknown]) => {
    if (member === undefined) return [];
    let text = JSON.stringify(member);
    if (opened.has(key)) text = layOut(member, inner);
    else if (lineByLine.has(key))
      text = block(
        "[",
        (member as unknown[]).map((item) => JSON.stringify(item)),
        "]",
        inner,
      );
    return `${JSON.stringify(key)}: ${text}`;
  });
  return block("{", lines, "}", indent);
}

function sorted<Value>(map: ReadonlyMap<string, Value>, write: (value: Value) => string): string[] {
  return [...map]
    .sort(([a], [b]) => compareText(a, b))
    .map(([key, value]) => `${JSON.stringify(key)}: ${write(value)}`);
}

const entriesByFile = new WeakMap<CompiledFile, FileEntries>();
const textByEntries = new WeakMap<FileEntries, string>();

export function entriesOf(file: CompiledFile): FileEntries {
  const entries =
    entriesByFile.get(file) ??
    new Map(
      file.signatures.flatMap(({ query }) => {
        const description = file.descriptions.get(query.name);
        if (description === undefined) return [];
        const { parameters, statements } = description;
        return [
          [
            query.name,
            { query: queryDigest(query), checksum: checksum(description), parameters, statements },
          ] as const,
        ];
      }),
    );
  entriesByFile.set(file, entries);
  return entries;
}

/** Kept, so that `watch` lays out only the module that changed. */
function moduleText(entries: FileEntries): string {
  const text =
    textByEntries.get(entries) ??
    block(
      "{",
      sorted(entries, (entry) => layOut(entry, "      ")),
      "}",
      "    ",
    );
  textByEntries.set(entries, text);
  return text;
}

/** The dialect's name, and whatever a server setting changed. */
function storedDialect(dialect: Dialect): object {
  const usual: Record<string, unknown> = { ...dialects[dialect.name], name: undefined };
  return Object.fromEntries(
    Object.entries(dialect).filter(([key, value]) => JSON.stringify(value) !== JSON.stringify(usual[key])),
  );
}

export function snapshotText(
  engine: EngineName,
  dialect: Dialect,
  modules: ReadonlyMap<string, FileEntries>,
): string {
  const head = {
    "//": `${markerText}. Do not edit.`,
    version: snapshotVersion,
    engine,
    dialect: storedDialect(dialect),
  };
  const lines = Object.entries(head).map(([key, value]) => `"${key}": ${JSON.stringify(value)}`);
  return `${block("{", [...lines, `"modules": ${block("{", sorted(modules, moduleText), "}", "  ")}`], "}", "")}\n`;
}
