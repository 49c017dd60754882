import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { canRun } from "./database.js";
import { engines } from "./engines.js";
import type { Observation } from "./observe.js";
import { Testbed } from "./random/testbed.js";
import { Trials } from "./random/trials.js";

/** How many valid queries to run on each engine. */
const wanted = Number(process.env.SQLWRIGHT_PROOF_QUERIES ?? 300);
const seed = Number(process.env.SQLWRIGHT_PROOF_SEED ?? 1);
const queriesPerTrial = Math.min(250, Math.ceil(wanted / 2));

/** A column that held no NULL in fewer rows than this says little. */
const enoughRows = 10;

class Tally {
  valid = 0;
  unread = 0;
  neverNull = 0;
  proven = 0;
  singleRows = 0;

  add({ query, runs, rows, nulls }: Observation): void {
    if (runs === 0) return;
    const { rows: sets, statements } = query.signature!;
    const neverNull = rows < enoughRows ? [] : sets[0]!.fields.filter(({ key }) => !nulls.has(key));
    this.valid++;
    this.unread += Number(query.diagnostics.some(({ code }) => code === "cautious-types"));
    this.neverNull += neverNull.length;
    this.proven += neverNull.filter(({ nullable }) => !nullable).length;
    this.singleRows += Number(statements[0]?.singleRow);
  }

  toString(): string {
    const share = ((100 * this.proven) / this.neverNull).toFixed(1);
    return (
      `${this.valid} valid queries, ${this.unread} unread, ${this.singleRows} certain of one row; ` +
      `${this.proven} of ${this.neverNull} never-null columns proven (${share}%)`
    );
  }
}

describe.each(engines)("on %s", (engine) => {
  test.skipIf(!canRun(engine))(
    "no value of a random query contradicts its type, and most never-null columns are proven",
    async () => {
      const bed = await Testbed.open(engine);
      const tally = new Tally();
      const property = fc.asyncProperty(new Trials(engine, queriesPerTrial), async (trial) => {
        const observations = await bed.run(trial);
        for (const seen of observations) tally.add(seen);
        const wrong = observations.find(({ fault }) => fault !== undefined);
        if (wrong !== undefined) throw new Error(`${wrong.fault} in ${wrong.query.sql}`);
      });
      try {
        for (let round = 0; tally.valid < wanted; round++) {
          // Most queries must be valid, or the generator has gone wrong.
          expect(round * queriesPerTrial).toBeLessThan(wanted * 2);
          const outcome = await fc.check(property, { seed: seed + round, numRuns: 1 });
          // A long run goes on after a failure, so that it shows them all.
          if (outcome.failed) console.error(fc.defaultReportMessage(outcome), String(outcome.errorInstance));
          expect.soft(outcome.failed, `the trial with seed ${seed + round} failed`).toBe(false);
          if (round % 10 === 9) console.log(`${engine}, so far: ${tally.toString()}`);
        }
      } finally {
        await bed.close();
      }
      console.log(`${engine}: ${tally.toString()}; ${bed.crashes} trials lost to a server crash`);
      const { valid, unread, neverNull, proven, singleRows } = tally;
      expect(proven / neverNull).toBeGreaterThan(0.7);
      expect(unread / valid).toBeLessThan(0.02);
      expect(singleRows).toBeGreaterThan(0);
    },
    180_000 + wanted * 500,
  );
});
