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
        //DEV
        if (process.env.DEV) { const fs = await import("node:fs"); for (const o of observations) { const d=o.query.diagnostics.filter(x=>x.severity==="error"||x.code==="cautious-types"||x.code.includes("unknown")); const loose=o.rows>=10&&!o.fault?o.query.signature!.rows[0]!.fields.filter(f=>f.nullable&&!o.nulls.has(f.key)).map(f=>f.name):[]; if(o.fault||d.length||loose.length) fs.appendFileSync(`/tmp/proof/${engine}.log`, JSON.stringify({sql:o.query.sql,fault:o.fault,d:d.map(x=>x.code+": "+x.message),loose,...(o.fault&&{tables:trial.tables,views:trial.views})})+"\n");} return; }
        expect(observations.flatMap(({ query, fault }) => (fault ? `${fault}\n${query.sql}` : []))).toEqual([]);
      });
      try {
        for (let round = 0; tally.valid < wanted; round++) {
          // Most queries must be valid, or the generator has gone wrong.
          expect(round * queriesPerTrial).toBeLessThan(wanted * 2);
          await fc.assert(property, { seed: seed + round, numRuns: 1 });
        }
      } finally {
        await bed.close();
      }
      const { valid, unread, neverNull, proven, singleRows } = tally;
      console.log(
        `${engine}: ${valid} valid queries, ${unread} unread, ${singleRows} certain of one row; ` +
          `${proven} of ${neverNull} never-null columns proven (${((100 * proven) / neverNull).toFixed(1)}%); ` + `${bed.crashes} trials lost to a server crash`,
      );
      expect(proven / neverNull).toBeGreaterThan(0.7);
      expect(unread / valid).toBeLessThan(0.02);
      expect(singleRows).toBeGreaterThan(0);
    },
    180_000 + wanted * 500,
  );
});
