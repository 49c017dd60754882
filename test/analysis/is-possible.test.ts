import fc from "fast-check";
import { expect, test } from "vitest";
import { all, always, any, atom, not, type Formula } from "../../src/analysis/logic/formula.js";
import { isPossible } from "../../src/analysis/logic/is-possible.js";

interface Sample {
  readonly formula: Formula;
  /** One bit for each of the 32 ways to give the five atoms their values. */
  readonly table: number;
}

const atoms: Sample[] = [0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000].map((table) => ({
  formula: atom(),
  table,
}));
const literals = fc.constantFrom(
  ...atoms,
  ...atoms.map(({ formula, table }) => ({ formula: not(formula), table: ~table })),
);

function combined(parts: fc.Arbitrary<Sample>, isAll: boolean, maxLength: number): fc.Arbitrary<Sample> {
  return fc.array(parts, { minLength: 2, maxLength }).map((samples) => ({
    formula: (isAll ? all : any)(samples.map(({ formula }) => formula)),
    table: samples.reduce(
      (table, sample) => (isAll ? table & sample.table : table | sample.table),
      isAll ? -1 : 0,
    ),
  }));
}

test("a formula is possible exactly when its truth table says so", () => {
  const clauses = combined(fc.oneof(literals, combined(literals, true, 3)), false, 3);
  const answers = new Set<boolean>();
  fc.assert(
    fc.property(combined(clauses, true, 12), ({ formula, table }) => {
      answers.add(table !== 0);
      expect(isPossible(formula, always)).toBe(table !== 0);
    }),
    { seed: 1, numRuns: 3000 },
  );
  expect(answers.size).toBe(2);
});
