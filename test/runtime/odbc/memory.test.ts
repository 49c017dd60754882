import { describe, expect, test } from "vitest";
import { available, runScript, serverNames, useGenerated } from "./support.js";

/** Counts the driver manager's live handles, by following each that is allocated or freed. */
const script = `
import { Library } from "./generated/runtime/odbc/binding/library.ts";
import { Handle } from "./generated/runtime/odbc/binding/handle.ts";
let handles = 0;
const { allocate } = Library.prototype;
const { send } = Handle.prototype;
Library.prototype.allocate = function (...values) {
  handles++;
  return allocate.apply(this, values);
};
Handle.prototype.send = async function (steps, urgent) {
  const codes = await send.call(this, steps, urgent);
  if (steps[0][0].name === "SQLFreeHandle" && codes[0] === 0) handles--;
  return codes;
};
const db = createPool(url, { max: 1, statementCacheSize: 4 });
async function after(rounds) {
  for (let n = 0; n < rounds; n++) {
    await q.among(db, { ids: Array(1 + (n % 100)).fill(1) });
    await q.add(db, { id: 1 }).then(() => process.exit(1), () => undefined);
    await transaction(db, (tx) => q.among(tx, { ids: [1] }));
    for await (const _ of q.walk(db)) break;
  }
  for (const length of [1, 20, 40, 100]) await q.among(db, { ids: Array(length).fill(1) });
  gc();
  await new Promise(setImmediate);
  gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return { handles, bytes: heapUsed + arrayBuffers };
}
console.log(JSON.stringify([await after(100), await after(200)]));`;

for (const server of serverNames) {
  describe.skipIf(!available[server])(`many calls on ${server}`, () => {
    const running = useGenerated(
      server,
      ["CREATE TABLE item (id INTEGER NOT NULL PRIMARY KEY)", "INSERT INTO item VALUES (1)"],
      {
        "Among :column": "SELECT id FROM item WHERE id IN (:ids)",
        "Add :exec": "INSERT INTO item (id) VALUES (:id)",
        "Walk :stream": "SELECT id FROM item",
      },
    );

    test("handles and memory stay flat over queries, failures, transactions and streams", async () => {
      const { stdout, stderr } = await runScript(running, script);
      expect(stderr).toBe("");
      const [early, late] = JSON.parse(stdout);
      // The environment, the connection and a full cache.
      expect([early.handles, late.handles]).toEqual([6, 6]);
      expect(late.bytes - early.bytes).toBeLessThan(1_000_000);
    });
  });
}
