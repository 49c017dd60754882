import { execFileSync } from "node:child_process";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import type { Opened } from "../../../src/engines/engine.js";
import { openMysql } from "../../../src/engines/mysql/open.js";
import { connectToServer, type Session } from "../../../src/engines/mysql/session.js";
import { createMysqlDatabase, mysqlUrl } from "../../support/mysql.js";
import { createProject } from "../../support/project.js";
import { uniqueName, type TestDatabase } from "../../support/test-database.js";
import { options, shapeOf } from "./support.js";

let real: TestDatabase;
let admin: Session;

beforeAll(async () => {
  real = await createMysqlDatabase(`
    CREATE TABLE pet (id INT AUTO_INCREMENT PRIMARY KEY, name VARCHAR(9) NOT NULL);
    CREATE TABLE log (name VARCHAR(9));
    CREATE VIEW names AS SELECT name FROM pet;
    CREATE TRIGGER logged AFTER INSERT ON pet FOR EACH ROW BEGIN INSERT INTO log VALUES (NEW.name); END;
    CREATE PROCEDURE count_pets(OUT total INT) BEGIN SELECT COUNT(*) INTO total FROM pet; END;
    INSERT INTO pet (name) VALUES ('it''s; 🚢');`);
  admin = await connectToServer(real.url, 20_000);
});

afterAll(async () => {
  await admin?.close();
  await real?.drop();
});

async function load(text: string): Promise<Opened> {
  const opened = await openMysql(options({ scratchUrl: real.url, schema: [{ path: "schema.sql", text }] }));
  onTestFinished(() => opened.engine?.close());
  return opened;
}

async function databasesWith(table: string): Promise<unknown[]> {
  return (
    await admin.read(`SELECT TABLE_SCHEMA FROM information_schema.TABLES WHERE TABLE_NAME = '${table}'`)
  ).flat();
}

async function realState(): Promise<unknown> {
  return [await admin.read("SHOW TABLES"), await admin.read("SELECT * FROM pet, log")];
}

test("a dump of a real database loads without touching it", async () => {
  const { hostname, port, username, password } = new URL(real.url);
  const login = [`-h${hostname}`, `-P${port}`, `-u${username}`];
  const dump = execFileSync(
    "mysqldump",
    ["--no-defaults", ...login, "--routines", "--add-drop-database", "--databases", real.name],
    { encoding: "utf8", env: { ...process.env, MYSQL_PWD: password } },
  );
  await admin.run("INSERT INTO pet (name) VALUES ('later')");
  const before = await realState();
  const added = `ALTER TABLE \`${real.name}\`.pet ADD legs INT; CREATE TABLE ${real.name}.extra (id INT);`;
  const { engine, diagnostics } = await load(dump.replaceAll("DEFINER=`root`", "DEFINER=`gone`") + added);
  expect(diagnostics).toEqual([]);
  expect(
    (await shapeOf(engine!, "SELECT legs, names.name FROM pet, names, extra")).sets[0]?.columns,
  ).toHaveLength(2);
  expect((await shapeOf(engine!, "CALL count_pets($1)")).call?.outs).toHaveLength(1);
  expect(await realState()).toEqual(before);
});

test("a table may share its database's name", async () => {
  const { engine } = await load(`CREATE DATABASE shop; USE shop; CREATE TABLE shop.shop (id INT);
    CREATE VIEW shop.v AS SELECT shop.id, shop.shop.id AS again FROM shop.shop;`);
  expect((await shapeOf(engine!, "SELECT * FROM v")).sets[0]?.columns).toHaveLength(2);
});

test.each([
  "DROP TABLE IF EXISTS a, REAL.log",
  "CREATE TABLE `REAL`.more (id INT)",
  "/*!50001 CREATE VIEW REAL.more AS SELECT 1 */",
  "SET @s = 'DELETE FROM REAL.log'; PREPARE s FROM @s; EXECUTE s",
  "CREATE PROCEDURE p() DELETE FROM REAL.log; CALL p()",
])("a statement that names another database is refused: %s", async (sql) => {
  const before = await realState();
  const { diagnostics } = await load(sql.replace("REAL", real.name));
  expect(diagnostics).toMatchObject([{ code: "schema-error", message: expect.stringContaining("outside") }]);
  expect(await realState()).toEqual(before);
});

test("a trigger that writes to another database loads, but never fires; users are not created", async () => {
  const [before, user] = [await realState(), uniqueName()];
  const { diagnostics } =
    await load(`CREATE TABLE t (id INT); CREATE USER ${user}; GRANT SELECT ON t TO ${user};
    CREATE TRIGGER g AFTER INSERT ON t FOR EACH ROW INSERT INTO ${real.name}.log VALUES ('x');
    INSERT INTO t VALUES (1);`);
  expect([diagnostics, await realState()]).toEqual([[], before]);
  expect(await admin.read(`SELECT 1 FROM mysql.user WHERE User = '${user}'`)).toEqual([]);
});

test("a failing statement is reported at its place, and the database is dropped", async () => {
  const table = uniqueName();
  const { diagnostics } = await load(
    `CREATE TABLE ${table} (id INT);\nDELIMITER //\nCREATE PROCEDURE p() BEGIN\n  SELECT 1;\n  SELECT FROM x;\nEND//`,
  );
  expect(diagnostics).toMatchObject([{ code: "schema-error", file: "schema.sql", line: 5, column: 10 }]);
  expect(await databasesWith(table)).toEqual([]);
});

test("the database lasts as long as its engine, whatever other runs do", async () => {
  const table = uniqueName();
  const { engine } = await load(`CREATE TABLE ${table} (id INT)`);
  await load("");
  expect(await databasesWith(table)).toHaveLength(1);
  await engine?.close();
  expect(await databasesWith(table)).toEqual([]);
});

test.each(["SIGINT", "SIGKILL"] as const)("nothing is left of a run that %s ends", async (signal) => {
  const table = uniqueName();
  const project = createProject({
    "sqlwright.config.json": JSON.stringify({
      scratchUrl: mysqlUrl(),
      engine: "mysql",
      schema: "schema.sql",
    }),
    "schema.sql": `CREATE TABLE ${table} (id INT); DO SLEEP(60);`,
    "sql/a.sql": "SELECT 1",
  });
  onTestFinished(() => project.remove());
  const running = project.start(["generate"]);
  await vi.waitUntil(async () => (await databasesWith(table)).length > 0, { timeout: 60_000, interval: 200 });
  expect((await running.stop(signal)).status).not.toBe(0);
  if (signal === "SIGKILL") await load("");
  expect(await databasesWith(table)).toEqual([]);
});
