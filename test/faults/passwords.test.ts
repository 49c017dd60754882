import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { renderGithub } from "../../src/diagnostics/render/github.js";
import { sarifLog } from "../../src/diagnostics/render/sarif.js";
import { renderText } from "../../src/diagnostics/render/text.js";
import { doctor } from "../../src/project/doctor.js";
import { query } from "../cli/clinic.js";
import { has } from "../support/has.js";
import { mysqlUrl } from "../support/mysql.js";
import { mysqlOdbc, postgresOdbc } from "../support/odbc.js";
import { postgresUrl } from "../support/postgres.js";
import { seed } from "./hostile-text.js";
import { filesIn, projectWith } from "./support.js";

/** Every part of a password holds this, so that no part of one can show unnoticed. */
const secret = /hush/i;

const marks = ["@", ";", "}", "{", "/", "?", "#", "&", "=", ":", " ", '"', "'", "\\", "%", "é"];
const passwords = [
  ...marks.map((mark) => `Hush1${mark}Hush2`),
  ...fc
    .sample(fc.array(fc.constantFrom(...marks), { minLength: 2, maxLength: 3 }), { seed, numRuns: 8 })
    .map((some) => ["", ...some].map((mark) => `${mark}Hush`).join("")),
];

function inUrls(server: string, password: string): string[] {
  const { protocol, host } = new URL(server);
  return [
    `${protocol}//nobody:${encodeURIComponent(password)}@${host}/none`,
    `${protocol}//nobody@${host}/none?password=${encodeURIComponent(password)}`,
    `${protocol}//nobody@${host}/none?password=${password}`,
    // Beside another mark, these could make a driver take the user for the host.
    ...(/[/?#]/.test(password) && !/^\w+.\w+$/.test(password)
      ? []
      : [`${protocol}//nobody:${password}@${host}/none`]),
  ];
}

function inConnectionStrings(make: typeof mysqlOdbc, server: string, password: string): string[] {
  return [password, `{${password.replaceAll("}", "}}")}}`].map((PWD) => make(server, { UID: "nobody", PWD }));
}

function addresses(password: string): string[] {
  return [
    ...inUrls(postgresUrl(), password),
    ...inUrls(mysqlUrl(), password),
    ...inConnectionStrings(postgresOdbc, postgresUrl(), password),
    ...inConnectionStrings(mysqlOdbc, mysqlUrl(), password),
  ];
}

/** A refused login, and the mistakes that bring a line of the config, or its value, into a message. */
const configs: Record<string, (url: string) => string> = {
  "a refused login": (url) => JSON.stringify({ url }),
  "the wrong engine": (url) => JSON.stringify({ engine: "sqlite", url }),
  "a misspelt key": (url) => JSON.stringify({ urll: url }),
  "a missing comma": (url) => `{ "url": ${JSON.stringify(url)} "out": "x" }`,
  "no escapes": (url) => `{ "url": "${url}", "ot": "x" }`,
  "single quotes": (url) => `{ "url": '${url}' }`,
  "a list": (url) => JSON.stringify({ url: [url] }),
  "the wrong key": (url) => JSON.stringify({ engine: url }),
  "a URL for a schema": (url) => JSON.stringify({ schema: url }),
  "a URL for a variable": (url) => JSON.stringify({ url: `env:${url}` }),
};

describe.skipIf(!has("odbc-postgres", "odbc-mysql"))("no password shows", () => {
  test.each(Object.entries(configs))("in any format, after %s", async (name, config) => {
    const project = projectWith({}, { "sql/pets.sql": query("GetPets") });
    const leaks = [];
    // A login takes time, and only the marks that a driver splits on matter to it.
    const tried = name === "a refused login" ? passwords.slice(0, 8) : passwords;
    for (const url of tried.flatMap(addresses)) {
      project.write("sqlwright.config.json", config(url));
      const outcome = await doctor({ cwd: project.dir });
      const { diagnostics } = outcome;
      expect(outcome.aborted).toBe(true);
      const text = renderText(diagnostics, false);
      const shown = [text, renderGithub(diagnostics), JSON.stringify([outcome, sarifLog(diagnostics, "1")])];
      if (secret.test(shown.join())) leaks.push(`${url}\n${text}`);
    }
    expect(leaks.slice(0, 4)).toEqual([]);
  });

  test.each([
    ["generate", "--url"],
    ["check", "--format=sarif", "--engine"],
    ["describe", "--format=json", "--config"],
    ["doctor", "--format=github"],
    ["lint"],
    ["init", "--url"],
  ])("from the command line: %s", async (...args) => {
    const project = projectWith({}, { "sql/pets.sql": query("GetPets") });
    const all = addresses(`Hush1;Hush2"Hush3@Hush4&Hush5`);
    const runs = await Promise.all([all[2]!, all[3]!, all.at(-1)!].map((url) => project.run([...args, url])));
    expect(JSON.stringify([runs, filesIn(project, ".")])).not.toMatch(secret);
  });
});
