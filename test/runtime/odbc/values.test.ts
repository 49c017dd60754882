import { describe, expect, test } from "vitest";
import { available, collect, runScript, serverNames, useGenerated } from "./support.js";
import { valueCases, valueTypes, words } from "./value-cases.js";

/** A long value stands as its length and a sum, which keeps a failure readable. */
function brief(value: unknown): unknown {
  if (!(typeof value === "string" || value instanceof Uint8Array) || value.length < 500) return value;
  return [
    value.constructor.name,
    value.length,
    Buffer.from(value).reduce((sum, byte) => (sum * 31 + byte) | 0),
  ];
}

for (const server of serverNames) {
  describe.skipIf(!available[server])(`values on ${server}`, () => {
    const cases = valueCases[server];
    const quote = server === "mariadb" ? "`" : '"';
    // MariaDB has no names outside the basic plane.
    const name = server === "mariadb" ? "Łódź 港" : words;
    const running = useGenerated(
      server,
      [
        ...(valueTypes[server] ?? []),
        ...cases.map(([type], n) => `CREATE TABLE t${n} (id INTEGER PRIMARY KEY, v ${type}, tail INTEGER)`),
        "CREATE TABLE note (id INTEGER PRIMARY KEY, body VARCHAR(40), born DATE)",
        "INSERT INTO note (id) VALUES (1)",
      ],
      {
        ...Object.fromEntries(
          cases.flatMap((_, n) => [
            [`Put${n} :exec`, `INSERT INTO t${n} (id, v, tail) VALUES (:id, :v, 7)`],
            [`PutEach${n} :batchexec`, `INSERT INTO t${n} (id, v, tail) VALUES (:id, :v, 7)`],
            [`PutAll${n} :bulk`, `INSERT INTO t${n} (id, v, tail) VALUES (:id, :v, 7)`],
            [`Get${n} :many`, `SELECT v, tail FROM t${n} WHERE id >= :first ORDER BY id`],
            [`Stream${n} :stream`, `SELECT v, tail FROM t${n} WHERE id >= :first ORDER BY id`],
          ]),
        ),
        "Note :exec": "UPDATE note SET body = :body, born = :born",
        "Words :one!": `SELECT '${words}' AS ${quote}${name}${quote}, body, born, '' AS blank FROM note`,
        "Commented :value!": `SELECT id -- isn't it? yes; {so}\nFROM note /* what's ? */ WHERE id = :id -- "and?\nAND 1 = 1`,
      },
      { case: server === "virtuoso" ? "camel" : "preserve" },
    );

    test.for(cases.map(([type, ...values], n) => ({ type, values, n })))(
      "$type comes back as it was sent, alone, in a batch and in bulk",
      async ({ values, n }) => {
        const { q, pool } = running;
        const sent = [...values, null];
        const items = (first: number) => sent.map((v, at) => ({ id: first + at, v }));
        const read = (rows: any[]) => rows.map(({ v, tail }) => [brief(v), tail]);
        const expected = sent.map((v) => [brief(v), 7]);
        for (const item of items(0)) await q[`put${n}`](pool, item);
        expect(read(await q[`get${n}`](pool, { first: 0 }))).toEqual(expected);
        await q[`putEach${n}`](pool, items(100));
        expect(read(await q[`get${n}`](pool, { first: 100 }))).toEqual(expected);
        await q[`putAll${n}`](pool, items(200));
        expect(read(await collect(q[`stream${n}`](pool, { first: 200 })))).toEqual(expected);
      },
    );

    test("text and dates do not depend on the process's locale or time zone", async () => {
      const script = `const db = await connect(url);
        await q.note(db, { body: ${JSON.stringify(words)}, born: "2019-03-04" });
        console.log(JSON.stringify(Object.values(await q.words(db))));`;
      const { stdout, stderr } = await runScript(running, script, {
        env: { LANG: "C", LC_ALL: "C", TZ: "Asia/Tokyo" },
      });
      expect(stderr).toBe("");
      expect(JSON.parse(stdout)).toEqual([words, words, "2019-03-04", ""]);
      expect(running.q.wordsQuery.columns[0].name).toBe(name);
    });

    test("quotes, markers and semicolons in a comment mean nothing to the driver", async () => {
      expect(await running.q.commented(running.pool, { id: 1 })).toBe(1);
    });
  });
}
