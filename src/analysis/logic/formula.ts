/**
 * A statement about one row, such as "this column is NULL" or "this join found a match". The rules
 * build formulas so that every real row gives the atoms values under which each formula is right.
 */
export interface Formula {
  readonly kind: "atom" | "all" | "any";
  readonly parts: readonly Formula[];
  readonly opposite: Formula;
}

function withOpposite(kind: Formula["kind"], parts: readonly Formula[]): Formula {
  const formula = { kind, parts, opposite: undefined as unknown as Formula };
  formula.opposite = {
    kind: kind === "atom" ? "atom" : "any",
    parts: parts.map((part) => part.opposite),
    opposite: formula,
  };
  return formula;
}

export const always: Formula = withOpposite("all", []);
export const never: Formula = always.opposite;

/** Something of which nothing is known. */
export function atom(): Formula {
  return withOpposite("atom", []);
}

export function not(formula: Formula): Formula {
  return formula.opposite;
}

export function all(formulas: readonly Formula[]): Formula {
  const parts = new Set(formulas);
  parts.delete(always);
  if (parts.has(never) || formulas.some((part) => part !== always && parts.has(part.opposite))) return never;
  const [first = always] = parts;
  return parts.size < 2 ? first : withOpposite("all", [...parts]);
}

export function any(formulas: readonly Formula[]): Formula {
  return not(all(formulas.map(not)));
}

export function and(...formulas: readonly Formula[]): Formula {
  return all(formulas);
}

export function or(...formulas: readonly Formula[]): Formula {
  return any(formulas);
}

export function implies(condition: Formula, consequence: Formula): Formula {
  return or(not(condition), consequence);
}

export function choose(condition: Formula, then: Formula, otherwise: Formula): Formula {
  return then === otherwise ? then : or(and(condition, then), and(not(condition), otherwise));
}

export function isLargerThan(formulas: readonly Formula[], limit: number): boolean {
  const seen = new Set(formulas);
  for (const formula of seen) {
    if (seen.size > limit) return true;
    for (const part of formula.parts) seen.add(part);
  }
  return false;
}

/** Copies formulas with new atoms, so that they speak of another row. */
export function createCopier(): (formula: Formula) => Formula {
  const copies = new Map<Formula, Formula>();
  return function copy(formula): Formula {
    const known = copies.get(formula);
    if (known !== undefined) return known;
    const made =
      formula.kind === "atom" ? atom() : (formula.kind === "all" ? all : any)(formula.parts.map(copy));
    copies.set(formula, made).set(formula.opposite, made.opposite);
    return made;
  };
}
