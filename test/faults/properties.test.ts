import { subscribe, unsubscribe } from "node:diagnostics_channel";
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { backends, createDatabase, type Opened, type Server } from "../behaviour/backends.js";
import { has } from "../support/has.js";
import { createProject, type Project } from "../support/project.js";
import { hostileText, seed } from "./hostile-text.js";

const chosen = [
  "a pg Pool",
  "a mysql2 Pool",
  "better-sqlite3",
  "postgres over ODBC",
  "mysql over ODBC",
  "sqlite over ODBC",
];

const texts = fc.sample(hostileText, { seed, numRuns: 60 });

/** MariaDB trims names and has no 4-byte characters in them, and a final `!` or `?` marks nullability. */
const names = [...new Set(texts.map((text) => text.replace(/[^\0-\uffff]/gu, "").trim()))].filter(
  (name) => /^[!-\uffff]/.test(name) && !/[\0- !?]$/.test(name) && Buffer.byteLength(name) < 60,
);

function literal(server: Server, text: string): string {
  return `'${(server === "mysql" ? text.replaceAll("\\", "\\\\") : text).replaceAll("'", "''")}'`;
}

function quoted(server: Server, name: string): string {
  const quote = server === "mysql" ? "`" : '"';
  return quote + name.replaceAll(quote, quote + quote) + quote;
}

function schemaFor(server: Server): string {
  const labels = names.map((name) => literal(server, name)).join(", ");
  const [binary, label] = {
    postgres: ["bytea", "label"],
    mysql: ["blob", `enum(${labels}) COLLATE utf8mb4_bin`],
    sqlite: ["blob", "text"],
  }[server];
  return `
    ${server === "postgres" ? `CREATE TYPE label AS ENUM (${labels});` : ""}
    CREATE TABLE item (id integer NOT NULL PRIMARY KEY, words text, bytes ${binary}, big bigint, ratio double precision);
    CREATE TABLE labelled (label ${label} NOT NULL);
    ${names.map((name, at) => `CREATE TABLE odd${at} (${quoted(server, name)} integer); INSERT INTO odd${at} VALUES (${at});`).join("\n")}`;
}

function queriesFor(server: Server): string {
  const comment = (text: string) => `-- note ${text.replaceAll("\n", "\n-- note ")}`;
  return `
-- name: Put :exec
INSERT INTO item (id, words, bytes, big, ratio) VALUES (:id, :words, :bytes, :big, :ratio);
-- name: Get :one
SELECT id, words, bytes, big, ratio FROM item WHERE id = :id;
-- name: Among :column
SELECT id FROM item WHERE words IN (:words) AND id = :id;
-- name: PutLabel :exec
INSERT INTO labelled (label) VALUES (:label);
-- name: Labels :column
SELECT label FROM labelled;
${texts.map((text, at) => `-- name: Text${at} :one\n${comment(text)}\nSELECT ${literal(server, text)} AS said, ${comment(text)}\n id FROM item WHERE id = :id;`).join("\n")}
${names.map((name, at) => `-- name: Star${at} :one\nSELECT * FROM odd${at};\n-- name: Named${at} :one\nSELECT ${quoted(server, name)} FROM odd${at};`).join("\n")}`;
}

const row = fc.record({
  words: fc.option(fc.oneof(hostileText, fc.constantFrom("\r\n", "\r"))),
  bytes: fc.option(fc.uint8Array()),
  big: fc.option(fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n })),
  ratio: fc.option(
    fc.double({ noNaN: true, noDefaultInfinity: true }).filter((value) => !Object.is(value, -0)),
  ),
});

describe.each(backends.filter(({ name, needs }) => chosen.includes(name) && has(...needs)))(
  "on $name",
  (backend) => {
    let project: Project;
    let database: { url: string; drop(): unknown };
    let opened: Opened;
    let sql: any;
    beforeAll(async () => {
      project = createProject({ "sql/queries.sql": queriesFor(backend.server) });
      database = await createDatabase(backend, schemaFor(backend.server), project.dir);
      // Some of these strings look like a placeholder in quotes, which is refused unless it is allowed.
      const lint = { rules: { interpolation: "off", "quoted-placeholder": "off" } };
      project.write(
        "sqlwright.config.json",
        JSON.stringify({ engine: backend.engine, url: database.url, case: "preserve", lint }),
      );
      const { diagnostics } = await project.runJson(["generate"]);
      expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
      const index = await project.load("generated/index.ts");
      sql = index.queries;
      opened = await backend.open(database.url, index, "");
      await sql.put(opened.db, { id: 0, words: null, bytes: null, big: null, ratio: null });
    });
    afterAll(async () => {
      await opened?.close();
      await database?.drop();
    });

    test("any name, comment, label or literal compiles", () => {
      expect(project.compile(["generated/queries.ts"])).toEqual([]);
    });

    test("any literal or comment stays text", async () => {
      const said = [];
      for (const at of texts.keys()) said.push((await sql[`text${at}`](opened.db, { id: 0 })).said);
      expect(said).toEqual(texts);
    });

    test("any column name is an own key", async () => {
      const found = [];
      for (const at of names.keys())
        for (const query of ["star", "named"]) found.push(Object.entries(await sql[query + at](opened.db)));
      expect(found).toEqual(names.flatMap((name, at) => [[[name, at]], [[name, at]]]));
    });

    test("any enum label goes there and back", async () => {
      for (const label of names) await sql.putLabel(opened.db, { label });
      expect(await sql.labels(opened.db)).toEqual(names);
    });

    test("any value goes there and back, and the SQL is always the same", async () => {
      const sent = new Set<string>();
      const listen = (trace: any) => sent.add(trace.sql);
      subscribe("sqlwright:query", listen);
      onTestFinished(() => void unsubscribe("sqlwright:query", listen));
      let id = 0;
      const roundTrip = fc.asyncProperty(row, async (values) => {
        await sql.put(opened.db, { id: ++id, ...values });
        const found = await sql.get(opened.db, { id });
        expect({ ...found, bytes: found.bytes && Uint8Array.from(found.bytes) }).toEqual({ id, ...values });
        expect(await sql.among(opened.db, { id, words: [values.words ?? "", "other"] })).toEqual(
          values.words === null ? [] : [id],
        );
      });
      await fc.assert(roundTrip, { seed, numRuns: 100 });
      expect(sent.size).toBe(3);
    });
  },
);
