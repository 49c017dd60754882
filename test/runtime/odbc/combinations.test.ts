import { once } from "node:events";
import net from "node:net";
import { describe, expect, onTestFinished, test } from "vitest";
import { available, failure, range, useGenerated } from "./support.js";
import { words } from "./value-cases.js";

describe.skipIf(!available.virtuoso)("on Virtuoso", () => {
  const running = useGenerated(
    "virtuoso",
    [
      "CREATE TABLE item (id INTEGER NOT NULL PRIMARY KEY)",
      "CREATE TABLE tag (label NVARCHAR(40))",
      "INSERT INTO item (id) SELECT TOP 300 COL_ID FROM DB.DBA.SYS_COLS",
    ],
    {
      "Ids :column": "SELECT id FROM item ORDER BY id DESC",
      "Paged :page": "SELECT id, id + 1 FROM item WHERE id > :after ORDER BY id DESC",
      "Twice :column": "SELECT id FROM item WHERE id IN (:ids) OR -id IN (:ids)",
      "Label :exec": `INSERT INTO tag /* it's */ VALUES (N'${words}''s')`,
      "Relabel :exec": "UPDATE tag SET label = :label",
      "Labels :column": "SELECT label FROM tag",
      "Labelled :one": `SELECT TOP 1 label, N'${words}', 'N''é' AS plain FROM tag WHERE label = :label`,
    },
  );

  test("a page has its rows and its total, though there is no paging clause", async () => {
    const { q, pool } = running;
    const ids = await q.ids(pool);
    for (const page of [1, 4, 5, 6]) {
      const { rows, ...counts } = await q.paged(pool, { after: -1, page, pageSize: 70 });
      expect(rows.map(({ id }: any) => id)).toEqual(ids.slice(70 * page - 70, 70 * page));
      expect(counts).toEqual({ total: 300, pageCount: 5 });
    }
    expect((await failure(q.paged(pool, { after: 0, page: 0, pageSize: 1 }))).name).toBe("ParameterError");
  });

  test("more values than the server survives are refused before they are sent", async () => {
    const { q, pool } = running;
    expect(await q.twice(pool, { ids: range(500, 1e6) })).toEqual([]);
    expect((await failure(q.twice(pool, { ids: range(501) }))).name).toBe("ParameterError");
  });

  test("a national literal equals the same text as a parameter, and updated text comes back", async () => {
    const { q, pool } = running;
    await q.label(pool);
    expect(Object.values(await q.labelled(pool, { label: `${words}'s` }))).toEqual([
      `${words}'s`,
      words,
      "N'é",
    ]);
    // The server widens what an UPDATE stores byte by byte, which reading undoes.
    await q.relabel(pool, { label: words });
    expect(await q.labels(pool)).toEqual([words]);
  });
});

describe.skipIf(!available.postgres)("on PostgreSQL", () => {
  const running = useGenerated(
    "postgres",
    ["CREATE TABLE pin (code TEXT PRIMARY KEY)", "INSERT INTO pin VALUES ('4711')"],
    { "Add :batchexec": "INSERT INTO pin VALUES (:code)", "Total :value": "SELECT count(*) FROM pin" },
  );

  test("a transaction goes on when a batch that is its first statement fails", async () => {
    const { index, q, url } = running;
    const db = await index.connect(url);
    onTestFinished(() => db.close());
    for (const items of [[{ code: "1" }, { code: "4711" }], [{ code: "4711" }], [{ code: "4711" }]]) {
      await index.transaction(db, async (tx: unknown) => {
        expect((await failure(q.add(tx, items))).kind).toBe("unique");
        expect(await q.total(tx)).toBe(1);
      });
    }
  });

  test("the server's detail, which holds the values, is only in the cause", async () => {
    const error = await failure(running.q.add(running.pool, [{ code: "4711" }]));
    expect(error.message).toMatch(/^\D*pin_pkey\D*$/);
    expect(error.cause.message).toContain("4711");
  });
});

describe.skipIf(!available.mariadb)("on MariaDB", () => {
  const running = useGenerated("mariadb", [], { "One :value": "SELECT 1" });

  test("`loginTimeoutMs` ends a login to a server that says nothing", async () => {
    const sockets: net.Socket[] = [];
    const silent = net.createServer((socket) => sockets.push(socket));
    await once(silent.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void [silent.close(), ...sockets.map((socket) => socket.destroy())]);
    const url = running.url.replace(/PORT=\d+/, `PORT=${(silent.address() as net.AddressInfo).port}`);
    const error = await failure(running.index.connect(url, { loginTimeoutMs: 200 }));
    expect(error).toMatchObject({ name: "QueryError", kind: "connection" });
  });
});
