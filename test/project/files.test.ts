import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { decodeText } from "../../src/project/files/decode-text.js";
import { relativePath } from "../../src/project/files/paths.js";
import { readSource } from "../../src/project/files/read-source.js";
import { baseFolder, select } from "../../src/project/files/selection.js";
import { createProject } from "../support/project.js";

describe("reading", () => {
  const text = "-- “é” €\nSELECT 1;\n";
  const utf16 = (content: string) => Buffer.from(content, "utf16le");

  test.each([
    ["UTF-8 with a mark", Buffer.from(`\ufeff${text}`)],
    ["UTF-16LE with a mark", utf16(`\ufeff${text}`)],
    ["UTF-16BE with a mark", utf16(`\ufeff${text}`).swap16()],
    ["UTF-16LE without a mark", utf16(text)],
    ["UTF-16BE without a mark", utf16(text).swap16()],
    ["Windows-1252", Buffer.from("-- \x93\xe9\x94 \x80\nSELECT 1;\n", "latin1")],
    ["CRLF", Buffer.from(text.replaceAll("\n", "\r\n"))],
    ["lone CR", Buffer.from(text.replaceAll("\n", "\r"))],
  ])("%s gives the clean text", (_, bytes) => {
    expect(decodeText(bytes)).toBe(text);
  });

  test("a binary file and an oversized one are refused by name", () => {
    const { dir } = createProject({ "binary.sql": Uint8Array.of(1, 0, 0, 2, 3), "huge.sql": "" });
    fs.truncateSync(path.join(dir, "huge.sql"), 65 * 2 ** 20);
    expect(
      ["binary.sql", "huge.sql"].map((file) => readSource(path.join(dir, file), dir).problem),
    ).toMatchObject([
      { code: "unreadable-file", file: "binary.sql", message: expect.stringContaining("not text") },
      { code: "unreadable-file", file: "huge.sql", message: expect.stringContaining("64 MB") },
    ]);
  });
});

describe("selecting", () => {
  const names = [
    "db/10_b.sql",
    "db/2_a.SQL",
    "db/notes.md",
    "db/.#lock.sql",
    "db/deep/c.sql",
    "db/node_modules/x/d.sql",
    "app/[id] (é)/e.sql",
  ];
  const { dir } = createProject(Object.fromEntries(names.map((name) => [name, ""])));
  const all = ["db/2_a.SQL", "db/10_b.sql", "db/deep/c.sql"];

  test.each([
    [["db"], all, "db"],
    [["./db/**/*.sql"], all, "db"],
    [["db/**"], all, "db"],
    [[`${dir}/db/*.sql`], all.slice(0, 2), "db"],
    [["db", "!db/deep"], all.slice(0, 2), "db"],
    [["db/deep/c.sql", "db"], ["db/deep/c.sql", ...all.slice(0, 2)], "db"],
    [["db/deep/c.sql"], ["db/deep/c.sql"], "db/deep"],
    [["app/[id] (é)/*.sql"], ["app/[id] (é)/e.sql"], "app/[id] (é)"],
    [["{app,none}/**/*.sql"], ["app/[id] (é)/e.sql"], ""],
  ])("case %# finds its files in order, below a fixed base", (patterns, files, base) => {
    expect(select({ folder: dir, patterns }).files.map((file) => relativePath(dir, file))).toEqual(files);
    expect(relativePath(dir, baseFolder({ folder: dir, patterns }))).toBe(base);
  });
});
