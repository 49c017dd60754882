import type { Column } from "./definition.js";

export type RowReader = (raw: readonly unknown[]) => object;

function property({ key, nullable }: Column, index: number): string {
  const at = String(index);
  // Unless it is computed, `__proto__` in a literal sets the prototype.
  const name = key === "__proto__" ? '["__proto__"]' : JSON.stringify(key);
  return `${name}: raw[${at}] !== null ? decode${at}(raw[${at}]) : ${nullable === true ? "null" : "refuse()"}`;
}

function refuse(): never {
  throw new TypeError("unexpected NULL");
}

/**
 * A function made for these columns, which V8 runs several times as fast as a loop over them. Its text holds
 * only the keys of the generated code. Undefined where the platform forbids making code from text.
 */
export function compileReader(columns: readonly Column[]): RowReader | undefined {
  const decoders = columns.map((_, index) => `decode${String(index)}`);
  const body = `return (raw) => ({ ${columns.map(property).join(", ")} });`;
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval
    const make = new Function("refuse", ...decoders, body) as (...given: unknown[]) => RowReader;
    return make(refuse, ...columns.map(({ type }) => type.decode));
  } catch {
    return undefined;
  }
}
