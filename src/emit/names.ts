import { isIdentifier } from "./literals.js";
import type { EmitOptions } from "./options.js";

const reservedWords = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval export extends false
  finally for function if implements import in instanceof interface let new null package private protected public return
  static super switch this throw true try typeof undefined var void while with yield`.split(/\s+/),
);

function upperFirst(word: string): string {
  return word.replace(/^./u, (letter) => letter.toUpperCase());
}

/** `Owner` gives `owner`, and `URLList` gives `urlList`. */
function lowerFirst(word: string): string {
  return word.replace(/^\p{Lu}+(?=\p{Lu}\p{Ll}{2})|^\p{Lu}+/u, (letters) => letters.toLowerCase());
}

function camelCase(name: string): string {
  if (/^[a-z][a-z\d]*$/.test(name)) return name;
  // Underscores at either end are kept, so that `_id` and `id` stay two keys.
  const [, before = "", core = "", after = ""] = /^(_*)(.*[^_])?(_*)$/su.exec(name) ?? [];
  const words = core
    .split(/[\s_-]+/u)
    .filter((word) => word !== "")
    .map((word) => (/\p{Ll}/u.test(word) ? word : word.toLowerCase()));
  return (
    before +
      words.map((word, index) => (index === 0 ? lowerFirst(word) : upperFirst(word))).join("") +
      after || name
  );
}

export function keyOf(name: string, style: EmitOptions["case"]): string {
  if (style === "camel") return camelCase(name);
  return style === "lower" ? name.toLowerCase() : name;
}

/** A name in camel case that is made of an identifier's characters, though it may be a reserved word. */
export function identifierOf(name: string): string {
  const letters = camelCase(
    name
      .normalize("NFC")
      .replace(/[^\p{L}\p{Mn}\p{Mc}\p{Nd}_$]+/gu, " ")
      .trim(),
  );
  return isIdentifier(letters) ? letters : `_${letters}`;
}

export function typeNameOf(name: string): string {
  return upperFirst(identifierOf(name));
}

export function isReserved(name: string): boolean {
  return reservedWords.has(name);
}

/** A name that can be declared and exported. A module that exports `then` would be taken for a promise. */
export function bindingOf(name: string): string {
  const identifier = identifierOf(name);
  return isReserved(identifier) || identifier === "then" ? `${identifier}_` : identifier;
}

export function freshName(wanted: string, isTaken: (name: string) => boolean): string {
  let name = wanted;
  for (let count = 2; isTaken(name); count++) name = `${wanted}${String(count)}`;
  return name;
}
