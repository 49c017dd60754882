import { once } from "node:events";
import net, { type AddressInfo } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { SetupError } from "../../../src/diagnostics/setup-error.js";
import type { EngineOptions } from "../../../src/engines/engine.js";
import { connectToServer } from "../../../src/engines/mysql/session.js";
import { createMysqlDatabase, mysqlUrl, onMysql8 } from "../../support/mysql.js";
import { createProject } from "../../support/project.js";
import { withDatabase } from "../../support/test-database.js";
import { open, request } from "./support.js";

async function refusal(given: Partial<EngineOptions>): Promise<string> {
  const error = await open(given).then(
    () => expect.unreachable(),
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(SetupError);
  const text = `${error.diagnostic.message} / ${error.diagnostic.hint}`;
  expect(text).not.toMatch(/hunter|secret-pw/);
  return text;
}

test("a refused login exits with 2 and shows no password", async () => {
  const project = createProject({ "sql/a.sql": "SELECT 1" });
  onTestFinished(() => project.remove());
  const url = mysqlUrl().replace(/^mysql:\/\/root:[^@]*/, "mariadb://root:hunter2");
  const { status, stdout, stderr } = await project.run(["generate", "--url", url]);
  expect(status).toBe(2);
  expect(stdout + stderr).toContain("the login was refused");
  expect(stdout + stderr).not.toContain("hunter2");
});

test("each fault of the settings is named", async () => {
  expect(await refusal({ url: withDatabase(mysqlUrl(), "absent") })).toContain("Unknown database 'absent'");
  expect(await refusal({ url: mysqlUrl().replace(/:[^:]*@/, ":hunter/2@") })).toContain("percent-encode");
  expect(await refusal({ url: mysqlUrl(), setup: ["DO 1", "SET SET 'hunter2'"] })).toContain(
    "statement 2 of `setup`",
  );
  expect(await refusal({})).toContain("`scratchUrl`");
});

if (onMysql8)
  test("a login that needs TLS or the server's key says what to add to the URL", async () => {
    const url = mysqlUrl()
      .replace(/:[^:]*@/, ":hunter2@")
      .replace(/\?.*/, "");
    expect(await refusal({ url })).toContain("`?allowPublicKeyRetrieval=true`");
  });

test("a server that never answers times out, and one that is gone is refused", async () => {
  const server = net.createServer((socket) => socket.on("error", () => undefined).resume());
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = `mysql://root:hunter2@127.0.0.1:${(server.address() as AddressInfo).port}/db`;
  expect(await refusal({ url, timeoutMs: 200 })).toContain("no answer within 200 ms");
  await once(server.close(), "close");
  expect(await refusal({ url })).toContain("the connection was refused");
});

test("a long wait for a lock, or a lost connection, ends the run with a message", async () => {
  const database = await createMysqlDatabase("CREATE TABLE t (id INT)");
  const other = await connectToServer(database.url, 20_000);
  onTestFinished(async () => {
    await other.close();
    await database.drop();
  });
  const killed = await open({ url: database.url });
  const [[id] = []] = await other.read(
    "SELECT MAX(ID) FROM information_schema.PROCESSLIST WHERE DB = DATABASE()",
  );
  await other.run(`KILL ${id}`);
  await expect(killed.describe([request("SELECT 1")])).rejects.toThrow("was lost");
  await killed.close();

  await other.run("LOCK TABLES t WRITE");
  const impatient = await connectToServer(database.url, 1000);
  await expect(impatient.read("SELECT id FROM t")).rejects.toThrow("gave no answer within 1000 ms");
  await impatient.close();
});
