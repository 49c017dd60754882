import * as v from "valibot";
import { didYouMean } from "../../diagnostics/suggest.js";
import { configSchema } from "./settings.js";

export type KeyPath = readonly (string | number)[];

export interface Problem {
  readonly path: KeyPath;
  /** The key is at fault, not its value. */
  readonly onKey?: boolean;
  readonly message: string;
  readonly hint?: string | undefined;
}

/** The parts of valibot's schemas that lead to the schemas within. */
interface Shape {
  readonly type: string;
  readonly entries?: Readonly<Record<string, Shape>>;
  readonly wrapped?: Shape;
  readonly item?: Shape;
  readonly value?: Shape;
  readonly options?: readonly (Shape | string)[];
}

function shapeAt(shape: Shape | undefined, path: KeyPath): Shape | undefined {
  if (shape?.wrapped) return shapeAt(shape.wrapped, path);
  if (shape?.type === "union") return shapeAt(shape.options?.at(-1) as Shape, path);
  const [step, ...rest] = path;
  if (shape === undefined || step === undefined) return shape;
  return shapeAt(shape.entries?.[step] ?? shape.item ?? shape.value, rest);
}

const kinds: Readonly<Record<string, string>> = {
  string: "a string",
  number: "a number",
  boolean: "true or false",
  array: "a list",
  record: "an object",
  strict_object: "an object",
};

function listed(words: readonly string[]): string {
  return words.map((word) => `\`${word}\``).join(", ");
}

export function nameOf(path: KeyPath): string {
  const steps = path.map((step) => (typeof step === "number" ? `[${step}]` : `.${step}`));
  return `\`${steps.join("").slice(1)}\``;
}

/** Valibot stops at an object's first unknown key, so the object is looked over here. */
function unknownKeys(path: KeyPath, object: object): Problem[] {
  const known = Object.keys(shapeAt(configSchema, path)?.entries ?? {});
  return Object.keys(object)
    .filter((key) => !known.includes(key))
    .map((key) => ({
      path: [...path, key],
      onKey: true,
      message: `unknown key ${nameOf([...path, key])}`,
      hint: didYouMean(key, known) ?? `the keys here are ${listed(known)}`,
    }));
}

function explainIssue(issue: v.BaseIssue<unknown>, above: KeyPath = []): Problem[] {
  const path = [...above, ...(issue.path ?? []).map((step) => step.key as string | number)];
  const name = nameOf(path);
  const last = issue.path?.at(-1);

  if (last?.origin === "key") {
    if (issue.expected === "never") return unknownKeys(path.slice(0, -1), last.input as object);
    return [{ path, message: `${name} is missing` }];
  }
  if (issue.type === "union") {
    const inner = issue.issues?.filter((option) => option.path !== undefined) ?? [];
    if (inner.length > 0) return inner.flatMap((option) => explainIssue(option, path));
  }
  if (issue.type === "picklist") {
    const options = (shapeAt(configSchema, path)?.options ?? []) as readonly string[];
    const hint = typeof issue.input === "string" ? didYouMean(issue.input, options) : undefined;
    return [{ path, message: `${name} must be one of ${listed(options)}, not ${issue.received}`, hint }];
  }
  const kind = kinds[issue.type];
  return [{ path, message: `${name} ${kind === undefined ? issue.message : `must be ${kind}`}` }];
}

/** Valibot takes a list for an object with the keys 0, 1 and so on. */
function misplacedLists(value: unknown, path: KeyPath): KeyPath[] {
  if (typeof value !== "object" || value === null) return [];
  const shape = shapeAt(configSchema, path);
  if (!Array.isArray(value))
    return Object.entries(value).flatMap(([key, inner]) => misplacedLists(inner, [...path, key]));
  if (shape?.entries ?? shape?.value) return [path];
  return value.flatMap((inner, index) => misplacedLists(inner, [...path, index]));
}

/** All that is wrong with a config's value. */
export function findProblems(config: unknown): Problem[] {
  const lists = misplacedLists(config, []);
  const inList = ({ path }: Problem): boolean =>
    lists.some((list) => list.every((step, at) => step === path[at]));
  const { issues = [] } = v.safeParse(configSchema, config);
  return [
    ...lists.map((path) => ({ path, message: `${nameOf(path)} must be an object, not a list` })),
    ...issues.flatMap((issue) => explainIssue(issue)).filter((problem) => !inList(problem)),
  ];
}
