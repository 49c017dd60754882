import { findNodeAtLocation, getNodeValue, parseTree, printParseErrorCode } from "jsonc-parser";
import type { JSONPath, Node, ParseError } from "jsonc-parser";
import * as v from "valibot";
import { diagnose, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { maskPasswords } from "../../diagnostics/render/mask-passwords.js";
import { SetupError } from "../../diagnostics/setup-error.js";
import type { SourceFile } from "../../diagnostics/source.js";
import { sortDiagnostics, throwIfAny } from "../outcome.js";
import { findProblems, type Problem } from "./find-problems.js";
import { configSchema, type ConfigSettings } from "./settings.js";

export interface ConfigFile {
  readonly settings: ConfigSettings;
  /** Ties a problem to its place in the file. */
  place(problem: Problem): Diagnostic;
}

const syntaxHints: Readonly<Record<string, string>> = {
  InvalidSymbol: "keys and strings stand in straight double quotes",
  InvalidEscapeCharacter: "write a backslash as `\\\\`, or use `/` in a path",
};

function repeatedKeys(node: Node): Node[] {
  const children = node.children ?? [];
  const keys = node.type === "object" ? children.flatMap((property) => property.children?.[0] ?? []) : [];
  return [
    ...keys.filter((key, index) => keys.findIndex((other) => other.value === key.value) < index),
    ...children.flatMap(repeatedKeys),
  ];
}

function nodeAt(tree: Node, path: JSONPath): Node {
  return findNodeAtLocation(tree, path) ?? nodeAt(tree, path.slice(0, -1));
}

/** Throws a `SetupError` with all that is wrong. */
export function parseConfig(source: SourceFile): ConfigFile {
  // An excerpt of the file may show the line that holds `url`.
  const shown = { path: source.path, text: maskPasswords(source.text) };
  const at = ({ offset, length }: Node | ParseError, message: string, hint?: string): Diagnostic =>
    diagnose({ code: "invalid-config", message: maskPasswords(message), hint }, shown, {
      start: offset,
      end: offset + length,
    });

  const errors: ParseError[] = [];
  const tree = parseTree(source.text, errors, { allowTrailingComma: true });
  // Later syntax errors mostly follow from the first.
  const [error] = errors;
  if (error !== undefined) {
    const name = printParseErrorCode(error.error);
    const words = name.replace(/\B[A-Z]/g, " $&").toLowerCase();
    throw new SetupError(at(error, `the config is not valid JSON: ${words}`, syntaxHints[name]));
  }
  if (tree?.type !== "object") {
    const hint = 'write for example `{ "schema": "schema.sql" }`; several databases go under `projects`';
    throw new SetupError(
      diagnose({ code: "invalid-config", message: "the config must be an object", hint }, shown),
    );
  }

  const place = ({ path, onKey, message, hint }: Problem): Diagnostic => {
    const node = nodeAt(tree, [...path]);
    return at((onKey ? node.parent?.children?.[0] : undefined) ?? node, message, hint);
  };
  const value: unknown = getNodeValue(tree);
  throwIfAny(
    sortDiagnostics([
      ...repeatedKeys(tree).map((key) =>
        at(key, `\`${String(key.value)}\` is given twice`, "remove one of them"),
      ),
      ...findProblems(value).map(place),
    ]),
  );
  return { settings: v.parse(configSchema, value), place };
}
