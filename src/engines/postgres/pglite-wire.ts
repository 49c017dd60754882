import type { PGlite, protocol } from "@electric-sql/pglite";
import { SetupError } from "../../diagnostics/setup-error.js";
import type { BackendMessage, Request, Wire } from "./wire.js";

type Serializer = typeof protocol.serialize;

function encode(request: Request, serialize: Serializer): Uint8Array {
  const parts: Uint8Array[] = [];
  request({
    query: (text) => parts.push(serialize.query(text)),
    parse: (message) => parts.push(serialize.parse(message)),
    bind: (message) => parts.push(serialize.bind(message)),
    describe: (message) => parts.push(serialize.describe(message)),
    execute: (message) => parts.push(serialize.execute(message)),
    sync: () => parts.push(serialize.sync()),
  });
  return Buffer.concat(parts);
}

export function embeddedFailure(error: unknown): SetupError {
  return new SetupError({
    code: "connection-failed",
    message: `the embedded PostgreSQL failed: ${error instanceof Error ? error.message : "it stopped"}`,
    hint: "set `scratchUrl` to load the schema on a real server, or `url` to use a live database",
  });
}

export function pgliteWire(database: PGlite, serialize: Serializer): Wire {
  return {
    async exchange(requests) {
      const answers: BackendMessage[][] = [];
      try {
        for (const request of requests) {
          const options = { throwOnError: false, syncToFs: false };
          const { messages } = await database.execProtocol(encode(request, serialize), options);
          answers.push(messages as BackendMessage[]);
        }
      } catch (error) {
        throw embeddedFailure(error);
      }
      return answers;
    },
    close: () => database.close().catch(() => undefined),
  };
}
