import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import path from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { query, schema } from "../cli/clinic.js";
import { has } from "../support/has.js";
import { mysqlUrl } from "../support/mysql.js";
import { mysqlOdbc, postgresOdbc } from "../support/odbc.js";
import { postgresUrl } from "../support/postgres.js";
import type { Project } from "../support/project.js";
import { filesIn, projectWith, runLimited, times } from "./support.js";

function clinic(config: object = { engine: "sqlite" }): Project {
  return projectWith(
    { schema: "schema.sql", ...config },
    {
      "schema.sql": schema,
      "sql/pets.sql": query("GetPets"),
      "sql/old/gone.sql": query("Gone"),
      "generated/mine.ts": "export const mine = 1;\n",
    },
  );
}

/** Generates, then edits the queries so that the next run has files to add, replace and remove. */
async function withPendingChanges(project: Project): Promise<Record<string, string>> {
  expect((await project.run(["generate"])).status).toBe(0);
  fs.rmSync(path.join(project.dir, "sql/old"), { recursive: true });
  project.write("sql/pets.sql", query("Changed"));
  project.write("sql/visits/long.sql", times(100, (at) => query(`Query${at}`)).join(""));
  return filesIn(project);
}

/** Runs `code` in the generator's process before it starts. */
function preloading(project: Project, code: string) {
  project.write("preload.cjs", code);
  return { env: { NODE_OPTIONS: "--require ./preload.cjs" } };
}

describe.skipIf(process.platform === "win32")("the output folder", () => {
  test("a run killed at any step leaves whole files, and the next run tidies up", async () => {
    const project = clinic();
    const before = await withPendingChanges(project);
    await project.run(["generate"]);
    const after = filesIn(project);

    for (const [call, nth] of [
      ["writeFileSync", 2],
      ["rmdirSync", 1],
      ["renameSync", 2],
    ] as const) {
      fs.rmSync(path.join(project.dir, "generated"), { recursive: true });
      for (const [name, text] of Object.entries(before)) project.write(`generated/${name}`, text);
      const killer = `
        const fs = require("node:fs"), real = fs.${call};
        let calls = 0;
        fs.${call} = (file, ...rest) => {
          if (++calls < ${nth}) return real(file, ...rest);
          if (${call === "writeFileSync"}) real(file, rest[0].slice(0, 50));
          process.kill(process.pid, "SIGKILL");
        };`;
      expect((await project.run(["generate"], preloading(project, killer))).status).toBeNull();
      for (const [name, text] of Object.entries(filesIn(project)))
        if (!name.endsWith(".tmp")) expect([before[name], after[name]]).toContain(text);
      expect((await project.run(["generate"])).status).toBe(0);
      expect(filesIn(project)).toEqual(after);
    }
  });

  test("a disk that fills up leaves the old output as it was", async () => {
    const project = clinic();
    const before = await withPendingChanges(project);
    const { status, stderr } = await runLimited(project, "-f 32", ["generate"]);
    expect(stderr).toMatch(/error\[unwritable-output\].*file too large[^]*make room/);
    expect(status).toBe(2);
    expect(filesIn(project)).toEqual(before);
  });

  test("a folder that may not be written is named, and stays as it was", async () => {
    const project = clinic();
    const before = await withPendingChanges(project);
    const out = path.join(project.dir, "generated");
    fs.chmodSync(out, 0o555);
    onTestFinished(() => fs.chmodSync(out, 0o755));
    // Root may write anywhere, so the run gives that up once it has loaded its code.
    const asNobody = `
      const fs = require("node:fs"), real = fs.writeFileSync;
      fs.writeFileSync = (...args) => {
        if (process.geteuid() === 0) process.seteuid(65534);
        return real(...args);
      };`;
    const { status, diagnostics } = await project.runJson(["generate"], preloading(project, asNobody));
    expect(diagnostics).toMatchObject([
      { code: "unwritable-output", message: expect.stringContaining("permission denied") },
    ]);
    expect(status).toBe(2);
    expect(filesIn(project)).toEqual(before);
  });
});

describe("runs at once", () => {
  const sources = [
    { name: "SQLite", runs: 4, can: true, config: () => ({ engine: "sqlite" }) },
    { name: "an empty PGlite cache", runs: 2, can: true, config: () => ({}) },
    { name: "PostgreSQL", runs: 3, can: has("postgres"), config: () => ({ scratchUrl: postgresUrl() }) },
    {
      name: "MariaDB",
      runs: 3,
      can: has("mysql"),
      config: () => ({ engine: "mysql", scratchUrl: mysqlUrl() }),
    },
  ];
  test.each(sources.filter(({ can }) => can))("all succeed on $name", async ({ runs, config }) => {
    const project = clinic(config());
    const options = { env: { SQLWRIGHT_CACHE_DIR: path.join(project.dir, "cache") } };
    const results = await Promise.all(times(runs, () => project.run(["generate"], options)));
    expect(results.map(({ status, stderr }) => [status, stderr])).toEqual(times(runs, () => [0, ""]));
    expect(Object.keys(filesIn(project)).filter((name) => name.endsWith(".tmp"))).toEqual([]);
    expect((await project.runJson(["check"], options)).diagnostics).toEqual([]);
  });
});

describe("a server that never answers", () => {
  const targets = [
    { engine: "postgres", scheme: "postgres", can: true, address: String },
    { engine: "mysql", scheme: "mysql", can: true, address: String },
    { engine: "odbc", scheme: "postgres", can: has("odbc-postgres"), address: postgresOdbc },
    { engine: "odbc", scheme: "mysql", can: has("odbc-mysql"), address: mysqlOdbc },
  ];
  test.each(targets.filter(({ can }) => can))(
    "ends the run with a message: $engine, $scheme",
    async ({ engine, scheme, address }) => {
      const silent = net.createServer((socket) => socket.on("error", () => undefined).resume());
      await once(silent.listen(0, "127.0.0.1"), "listening");
      onTestFinished(() => void silent.close());
      const { port } = silent.address() as net.AddressInfo;
      const url = address(`${scheme}://user:secret@127.0.0.1:${port}/clinic`);
      const { status, diagnostics } = await clinic({ engine, url, timeoutMs: 300 }).runJson(["generate"]);
      expect(diagnostics).toMatchObject([{ code: "connection-failed" }]);
      expect(diagnostics[0].message).toMatch(/no answer.* within 300 ms/);
      expect(status).toBe(2);
    },
  );
});
