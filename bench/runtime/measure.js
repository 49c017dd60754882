// Takes one measurement and prints it as JSON. On a busy machine, SQLWRIGHT_BENCH_CLOCK=cpu counts only this
// process's work, which leaves out the server's.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { drivers, petCount } from "./drivers.js";

const [name, url, generatedFile, work, size] = process.argv.slice(2);
const { pets, transaction } = await import(pathToFileURL(generatedFile).href);
const { db, byHand, close } = await drivers[name].open(url);
const hand = byHand();

function nowMs() {
  if (process.env.SQLWRIGHT_BENCH_CLOCK !== "cpu") return performance.now();
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** The median milliseconds of each side. They take turns at going first. */
async function compare(sides, rounds, before = () => undefined) {
  const times = { ours: [], theirs: [] };
  for (let round = 0; round < rounds; round++) {
    for (const side of round % 2 === 0 ? ["ours", "theirs"] : ["theirs", "ours"]) {
      await before();
      const start = nowMs();
      await sides[side]();
      times[side].push(nowMs() - start);
    }
  }
  const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
  return { ours: median(times.ours), theirs: median(times.theirs) };
}

const works = {
  async lookUp() {
    const calls = 200;
    assert.deepEqual(await pets.getPet(db, { id: 7 }), await hand.getPet(7));
    const repeated = (getPet) => async () => {
      for (let call = 0; call < calls; call++) {
        const pet = getPet(1 + ((call * 997) % petCount));
        // An `await` would be a good part of a synchronous driver's time.
        if ((pet instanceof Promise ? await pet : pet) === null) throw new Error("A pet is missing.");
      }
    };
    const sides = { ours: repeated((id) => pets.getPet(db, { id })), theirs: repeated(hand.getPet) };
    await compare(sides, 25);
    const { ours, theirs } = await compare(sides, 151);
    return { ours: (ours * 1000) / calls, theirs: (theirs * 1000) / calls };
  },

  async rows() {
    const sides = { ours: () => pets.listPets(db), theirs: hand.listPets };
    assert.equal(JSON.stringify(await sides.ours()), JSON.stringify(await sides.theirs()));
    return compare(sides, 11, () => globalThis.gc());
  },

  bulk() {
    const visits = Array.from({ length: 100_000 }, (_, id) => ({ id, note: `visit ${id}`, weight: id / 8 }));
    const sides = {
      ours: async () => assert.equal((await pets.addVisits(db, visits)).rowCount, visits.length),
      // A commit for each row would measure the disk.
      theirs: () =>
        transaction(db, async (tx) => {
          for (const visit of visits) await pets.addVisit(tx, visit);
        }),
    };
    return compare(sides, 3, () => pets.clearVisits(db));
  },

  /** Megabytes at the peak. */
  async stream() {
    let count = 0;
    for await (const pet of pets.eachPet(db, { pets: Number(size) / 25 })) if (pet.id > 0) count++;
    assert.equal(count, Number(size));
    return process.resourceUsage().maxRSS / 1024;
  },
};

console.log(JSON.stringify(await works[work]()));
await close();
