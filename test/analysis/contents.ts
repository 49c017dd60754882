import fc from "fast-check";

const integer = fc.constantFrom("0", "1", "1", "2", "3", "-1");
const text = fc.constantFrom("''", "'a'", "'a'", "'b'");
const orNull = (value: fc.Arbitrary<string>) => fc.option(value, { nil: "NULL", freq: 3 });

/** The columns of schema.sql, after each table's id. */
const tables = {
  team: [text, orNull(text), orNull(integer)],
  racer: [orNull(integer), text, orNull(text), integer, orNull(integer)],
  lap: [integer, integer, orNull(integer)],
};

/** Sets of data for schema.sql, each as the statements that replace every table's rows. */
export function sampleContents(count: number): string[][] {
  const fillings = Object.entries(tables).map(([name, columns]) =>
    fc.array(fc.tuple(...columns), { maxLength: 4 }).map((rows) => {
      const values = rows.map((row, at) => `(${at + 1}, ${row.join(", ")})`).join(", ");
      return [`DELETE FROM ${name}`, ...(values === "" ? [] : [`INSERT INTO ${name} VALUES ${values}`])];
    }),
  );
  return fc
    .sample(fc.tuple(...fillings), { seed: 1, numRuns: count, unbiased: true })
    .map((one) => one.flat());
}
