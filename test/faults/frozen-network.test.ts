import { once } from "node:events";
import net from "node:net";
import pg from "pg";
import { expect, onTestFinished, test } from "vitest";
import { has } from "../support/has.js";
import { mysqlUrl } from "../support/mysql.js";
import { postgresUrl } from "../support/postgres.js";
import { clients, closePool, generateModule } from "./clients.js";

/** A way to the server that can stop passing anything on, without closing a connection. */
async function startRelay(serverUrl: string) {
  const target = new URL(serverUrl);
  const sockets: net.Socket[] = [];
  const relay = net.createServer((near) => {
    const far = net.connect(Number(target.port), target.hostname);
    for (const [from, to] of [
      [near, far],
      [far, near],
    ] as const) {
      sockets.push(from);
      from.on("error", () => undefined).on("data", (bytes) => state.frozen || to.write(bytes));
      from.on("close", () => to.destroy());
    }
  });
  await once(relay.listen(0, "127.0.0.1"), "listening");
  const host = `127.0.0.1:${(relay.address() as net.AddressInfo).port}`;
  const close = () => [relay.close(), ...sockets.map((socket) => socket.destroy())];
  const state = { frozen: false, url: Object.assign(new URL(target), { host }).href, close };
  return state;
}

test.each(clients.filter(({ server, needs }) => has(server, ...needs)))(
  "`timeoutMs` ends a call on a $name pool when the network goes silent, and the pool recovers",
  async ({ server, address, open }) => {
    const relay = await startRelay(server === "mysql" ? mysqlUrl() : postgresUrl());
    const sql = await generateModule({ url: address(relay.url) }, "-- name: One :value!\nSELECT 1 AS one;");
    const db = await open(address(relay.url), sql);
    onTestFinished(async () => {
      relay.close();
      await closePool(db);
    });
    await sql.one(db);
    relay.frozen = true;
    await expect(sql.one(db, { timeoutMs: 100 })).rejects.toMatchObject({ kind: "timeout" });
    relay.frozen = false;
    expect(Number(await sql.one(db))).toBe(1);
  },
);

test.skipIf(!has("postgres"))("`timeoutMs` ends a call on a lone pg Client too, by closing it", async () => {
  const relay = await startRelay(postgresUrl());
  onTestFinished(() => void relay.close());
  const sql = await generateModule({ url: relay.url }, "-- name: One :value!\nSELECT 1 AS one;");
  const client = new pg.Client(relay.url);
  await client.connect();
  await sql.one(client);
  relay.frozen = true;
  await expect(sql.one(client, { timeoutMs: 100 })).rejects.toMatchObject({ kind: "timeout" });
  await expect(sql.one(client)).rejects.toMatchObject({ kind: "connection" });
});
