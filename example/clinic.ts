// A morning at a veterinary clinic. Every function comes from a query in sql/; `npm start` runs this file.
import { readFile } from "node:fs/promises";
import { PGlite } from "@electric-sql/pglite";
import { owners, pets, QueryError, transaction, visits } from "../generated/index.js";

const db = new PGlite();
await db.exec(await readFile("sql/schema.sql", "utf8"));
await db.exec(await readFile("example/seed.sql", "utf8"));

console.log("\nOne row: getPet(db, { id: 1 })");
console.log(await pets.getPet(db, { id: 1 }));

console.log("\nA transaction: addPet, then recordVisit");
const newcomer = await transaction(db, async (tx) => {
  const pet = await pets.addPet(tx, { ownerId: 1, name: "O'Malley", species: "cat", weight: "5.30" });
  const seenAt = new Date("2025-07-01T08:45:00Z");
  await visits.recordVisit(tx, { petId: pet.id, seenAt, reason: "First check-up", fee: "35.00" });
  return pet;
});
console.log(newcomer);

console.log("\nMany rows: listPets(db)");
console.table(await pets.listPets(db));

console.log("\nA page, with an optional filter and a choice of order: searchPets");
console.log(
  await pets.searchPets(db, {
    species: ["cat", "dog"],
    minWeight: 4,
    sort: "heaviest",
    page: 1,
    pageSize: 2,
  }),
);

console.log("\nMany rows in one statement: importVisits");
const boosters = [3, 4].map((petId) => ({
  petId,
  seenAt: new Date("2025-07-02T09:00:00Z"),
  reason: "Booster",
  fee: "20.00",
}));
console.log(await visits.importVisits(db, boosters));

console.log("\nKeys and values: owedByOwner(db)");
console.log(await visits.owedByOwner(db));

console.log("\nA stream, under the query's own headings: exportVisits(db)");
console.log(visits.exportVisitsQuery.columns.map(({ name }) => name).join("\t"));
for await (const { id, reason, fee } of visits.exportVisits(db)) console.log([id, reason, fee].join("\t"));

console.log("\nA list as a parameter: markPaid(db, { petIds: [1, 2] })");
console.log(`${await visits.markPaid(db, { petIds: [1, 2] })} bills settled`);

console.log("\nA typed failure: addOwner with an email that is taken");
try {
  await owners.addOwner(db, { name: "Mei T.", email: "mei@example.com" });
} catch (error) {
  if (!(error instanceof QueryError)) throw error;
  console.log({ query: error.query, kind: error.kind, sqlState: error.sqlState });
}

console.log("\nA procedure with an OUT value and two result sets: ownerReport(db, { ownerId: 1 })");
const report = await owners.ownerReport(db, { ownerId: 1 });
const [ownPets, ownVisits] = report.sets;
console.log(report.out);
console.table(ownPets);
console.table(ownVisits);

await db.close();
