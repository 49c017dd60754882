import { describe, expect, test } from "vitest";
import { available, failure, runScript, useGenerated } from "./support.js";

describe.skipIf(!available.postgres)("setting up", () => {
  const running = useGenerated(
    "postgres",
    ["CREATE SCHEMA app", "CREATE TABLE app.team (id int NOT NULL)", "INSERT INTO app.team VALUES (7)"],
    { "Ids :column": "SELECT id FROM team" },
    { setup: ["SET search_path TO app"] },
  );
  const refusal = async (...args: unknown[]) => {
    const error = await failure(running.index.connect(...args));
    expect(error).toMatchObject({ name: "QueryError", kind: "connection" });
    return error.message;
  };

  test("the config's statements apply to a pool and to a connection", async () => {
    const db = await running.index.connect({ connectionString: running.url });
    expect([await running.q.ids(running.pool), await running.q.ids(db)]).toEqual([[7], [7]]);
    await db.close();
  });

  test("a missing driver, DSN or library says what to install", async () => {
    expect(await refusal("DRIVER=No Such Driver;PWD=hidden")).toMatch(
      /No Such Driver.*install.*odbc-mariadb/,
    );
    expect(await refusal("DSN=no_such_source")).toContain("odbcinst -q -d");
    expect(await refusal(running.url, { library: "libnosuch.so" })).toMatch(/libnosuch.so.*install unixODBC/);
  });

  test("a missing driver manager says what to install", async () => {
    // As another platform, the process looks for a library that is not here.
    const script = `import { createRequire } from "node:module";
      createRequire(import.meta.url)("koffi");
      Object.defineProperty(process, "platform", { value: process.platform === "win32" ? "linux" : "win32" });
      await connect(url).catch((error) => console.log(error.kind, error.message));`;
    expect((await runScript(running, script)).stdout).toMatch(
      /^connection .*no ODBC driver manager.*install unixODBC/,
    );
  });

  test("a wrong argument is named", async () => {
    const { index, q, url } = running;
    expect((await failure(index.connect(undefined))).message).toContain("connection string");
    expect(() => index.createPool(url, { max: 0 })).toThrow("`max`");
    expect(() => index.createPool(url, { idleTimeoutMs: "60s" })).toThrow("`idleTimeoutMs`");
    expect(() => index.createPool(url, { setup: "SET x = 1" })).toThrow("`setup`");
    const pending = index.connect(url);
    expect((await failure(q.ids(pending))).message).toContain("await it first");
    await (await pending).close();
  });
});
