import type { Part, Query, Statement } from "../../syntax/query.js";

const maxVariants = 4096;
/** Of all the variants of a statement together, since each is sent and analysed. */
const maxCharacters = 4_000_000;

/** A long statement may have fewer variants than a short one. */
export function variantLimit({ span }: Statement): number {
  return Math.max(1, Math.min(maxVariants, Math.floor(maxCharacters / (span.end - span.start))));
}

/** One way to settle a statement's `@if` blocks and choices. */
export interface Variant {
  /** For each parameter that guards a block, whether it is given. */
  readonly given: ReadonlyMap<number, boolean>;
  /** For each choice, the index of its option. */
  readonly chosen: ReadonlyMap<number, number>;
}

export function allParts(parts: readonly Part[]): Part[] {
  return parts.flatMap((part) => (part.kind === "conditional" ? [part, ...allParts(part.parts)] : [part]));
}

/** Every variant, the fullest first; undefined past the limit. */
export function variantsOf(query: Query, statement: Statement): Variant[] | undefined {
  const limit = variantLimit(statement);
  const guards = new Set<number>();
  const choices = new Set<number>();
  for (const part of allParts(statement.parts)) {
    if (part.kind === "conditional") guards.add(part.parameter);
    if (part.kind === "choice") choices.add(part.choice);
  }
  let variants: Variant[] = [{ given: new Map(), chosen: new Map() }];
  for (const guard of guards) {
    if (variants.length * 2 > limit) return undefined;
    variants = variants.flatMap(({ given, chosen }) =>
      [true, false].map((isGiven) => ({ given: new Map(given).set(guard, isGiven), chosen })),
    );
  }
  for (const choice of choices) {
    const options = query.choices[choice]?.options ?? [];
    if (variants.length * options.length > limit) return undefined;
    variants = variants.flatMap(({ given, chosen }) =>
      options.map((_, option) => ({ given, chosen: new Map(chosen).set(choice, option) })),
    );
  }
  return variants;
}

/** The variant in words, for a message; empty where the statement has only one. */
export function variantLabel(query: Query, { given, chosen }: Variant): string {
  const absent = [...given]
    .filter(([, isGiven]) => !isGiven)
    .map(([index]) => `\`${query.parameters[index]?.name ?? ""}\` is left out`);
  const picked = [...chosen].map(([index, option]) => {
    const choice = query.choices[index];
    return `\`${choice?.name ?? ""}\` is \`${choice?.options[option]?.label ?? ""}\``;
  });
  return [...absent, ...picked].join(" and ");
}
