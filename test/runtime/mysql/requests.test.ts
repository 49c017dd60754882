import { createRequire } from "node:module";
import path from "node:path";
import { TypedParameter } from "mysql2";
import { expect, test } from "vitest";
import { executeRequest, queryRequest, Typed } from "../../../src/runtime/mysql/protocol/requests.js";

const require = createRequire(import.meta.url);
const packets = require(path.join(path.dirname(require.resolve("mysql2")), "lib/packets/index.js"));
const [utf8mb4, queryAttributes] = [224, 1 << 27];

function body({ buffer }: { buffer: Uint8Array }): string {
  return Buffer.from(buffer).toString("hex", 4);
}

// No MySQL server is at hand, so its form of these requests is compared with what mysql2 sends it.
test.each([0, queryAttributes])("requests are those of mysql2, with the capabilities %i", (flags) => {
  const bytes = Buffer.alloc(300, 7);
  const ours = [
    null,
    "🚢",
    bytes,
    -5,
    2n ** 63n,
    new Typed("decimal", "1.50"),
    new Typed("double", 2),
    "",
    null,
  ];
  const { LONGLONG, NEWDECIMAL } = TypedParameter;
  const theirs = [
    null,
    "🚢",
    bytes,
    LONGLONG(-5),
    LONGLONG.unsigned(2n ** 63n),
    NEWDECIMAL("1.50"),
    2,
    "",
    null,
  ];
  for (const count of [0, ours.length]) {
    const expected = new packets.Execute(
      9,
      theirs.slice(0, count),
      utf8mb4,
      "Z",
      undefined,
      flags,
    ).toPacket();
    expect(body(executeRequest(9, ours.slice(0, count), flags !== 0, false))).toBe(body(expected));
  }
  const expected = new packets.Query("COMMIT", utf8mb4, undefined, flags).toPacket();
  expect(body(queryRequest("COMMIT", flags !== 0))).toBe(body(expected));
});
