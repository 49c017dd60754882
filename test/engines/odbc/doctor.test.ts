import { describe, expect, onTestFinished, test } from "vitest";
import {
  available,
  createOdbcDatabase,
  generated,
  projectOn,
  racingSchema,
  runOdbc,
  type ServerName,
} from "./databases.js";

async function database(server: ServerName) {
  const created = await createOdbcDatabase(server, [
    ...racingSchema,
    "INSERT INTO team (id, name) VALUES (1, 'Red')",
  ]);
  onTestFinished(created.drop);
  return created;
}

const reports: Record<ServerName, object> = {
  mariadb: {
    dialect: "mysql",
    abilities: { parameters: false, columns: true, nullability: true, deferredPrepare: true },
  },
  postgres: {
    dialect: "postgres",
    abilities: { parameters: true, columns: true, procedureCatalog: true, routineSource: true },
  },
  sqlite: {
    dialect: "sqlite",
    abilities: { parameters: false, columns: false, procedureCatalog: false, routineSource: false },
  },
  virtuoso: {
    dialect: "standard",
    abilities: { parameters: true, nullability: true, procedureCatalog: true, routineSource: true },
  },
};

for (const [server, report] of Object.entries(reports) as [ServerName, object][]) {
  test.skipIf(!available[server])(
    `doctor says what the driver of ${server} can describe, and changes nothing`,
    async () => {
      const { url } = await database(server);
      const project = projectOn(url, { "Clear :exec": "DELETE FROM team" });
      const { status, json } = await project.runJson(["doctor"]);
      expect([status, json.projects]).toMatchObject([
        0,
        [{ connected: true, profile: { tested: true }, ...report }],
      ]);
      expect([await runOdbc(url, "SELECT name FROM team"), project.exists("generated")]).toEqual([
        [["Red"]],
        false,
      ]);
    },
  );
}

describe.skipIf(!available.postgres)("setting up", () => {
  test("a missing driver is named with what to install, and without the password", async () => {
    const { status, stdout, diagnostics } = await projectOn(
      "DRIVER={IBM DB2 ODBC DRIVER};PWD=hush-hush",
      {},
    ).runJson(["doctor"]);
    expect(status).toBe(2);
    expect(diagnostics).toContainEqual(
      expect.objectContaining({
        code: "missing-odbc-driver",
        hint: expect.stringContaining("IBM Data Server Driver"),
      }),
    );
    expect(stdout).not.toContain("hush-hush");
  });

  test("a library that cannot be loaded is named", async () => {
    const { status, diagnostics } = await projectOn(
      "DSN=shop",
      { "One :value": "SELECT 1" },
      { library: "libabsent.so" },
    ).runJson(["generate"]);
    expect([status, diagnostics]).toMatchObject([
      2,
      [{ code: "missing-odbc-driver", message: expect.stringContaining("libabsent.so") }],
    ]);
  });

  test("a driver named as the library serves generating and running, without a manager", async () => {
    // A driver manager could not connect without DRIVER.
    const [, library, url = ""] = /^DRIVER=([^;]+);(.*)/.exec((await database("postgres")).url) ?? [];
    const project = projectOn(
      url,
      { "Named :value": "SELECT name FROM team WHERE id = :id" },
      { engine: "odbc", library },
    );
    const { q, pool } = await generated(project, url);
    onTestFinished(() => pool.close());
    expect(await q.named(pool, { id: 1 })).toBe("Red");
  });
});
