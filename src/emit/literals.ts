// Users' text reaches generated code only through these functions.

const identifier = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u;
// Control, line-separator and direction characters, which editors hide or compilers read as line ends.
const invisible = /(?![\n\t])[\p{Cc}\p{Cs}\u2028\u2029\u202A-\u202E\u2066-\u2069\uFEFF]/gu;

function visible(text: string): string {
  return text.replace(
    invisible,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export function stringLiteral(text: string): string {
  return visible(JSON.stringify(text));
}

/** Text for the inside of a template literal. */
export function templateText(text: string): string {
  return visible(text.replace(/[\\`]|\$(?=\{|$)/g, "\\$&"));
}

/** ASCII only: which other letters an identifier may hold depends on the compiler's target and version. */
export function propertyKey(key: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(key) ? key : stringLiteral(key);
}

export function isIdentifier(text: string): boolean {
  return identifier.test(text);
}

export function lineComment(text: string): string {
  return visible(text).replaceAll("\n", " ");
}

export function docComment(lines: readonly string[]): string[] {
  const safe = lines.flatMap((line) => visible(line).replaceAll("*/", "*\\/").split("\n"));
  if (safe.length <= 1) return safe.map((line) => `/** ${line} */`);
  return ["/**", ...safe.map((line) => ` * ${line}`.trimEnd()), " */"];
}

/** Plain data, as it would be written by hand. */
export function dataLiteral(value: unknown): string {
  if (typeof value === "string") return stringLiteral(value);
  if (Array.isArray(value)) return `[${value.map(dataLiteral).join(", ")}]`;
  if (typeof value !== "object" || value === null) return String(value);
  return objectLiteral(
    Object.entries(value).map(([key, inner]) => [key, inner === undefined ? undefined : dataLiteral(inner)]),
  );
}

export type Entry = readonly [key: string, code: string | undefined | false];

/** Entries without code are left out. */
export function objectLiteral(entries: readonly Entry[]): string {
  const written = entries
    .filter((entry) => typeof entry[1] === "string")
    .map((entry) => `${propertyKey(entry[0])}: ${String(entry[1])}`);
  return written.length === 0 ? "{}" : `{ ${written.join(", ")} }`;
}
