import { dialects, type Dialect } from "../../syntax/dialect.js";
import type { Engine } from "../engine.js";
import { describeRequest } from "./describe-request.js";
import { examine } from "./examine.js";
import { startInquiry } from "./inquiry.js";
import { createRoutineHost } from "./routine-host.js";
import { schemaVersion } from "./schema-version.js";
import type { Session } from "./session.js";

export async function readDialect(session: Session): Promise<Dialect> {
  const [setting] = await session.read<{ backslashEscapes: boolean }>(
    `SELECT pg_catalog.current_setting('standard_conforming_strings') = 'off' AS "backslashEscapes"`,
  );
  return setting?.backslashEscapes ? { ...dialects.postgres, backslashEscapes: true } : dialects.postgres;
}

export function createEngine(session: Session, dialect: Dialect): Engine {
  let closed: Promise<void> | undefined;
  return {
    dialect,
    describe(requests) {
      const inquiry = startInquiry(session, dialect);
      const host = createRoutineHost(session, dialect, inquiry);
      return Promise.all(requests.map((request) => describeRequest(inquiry, host, request)));
    },
    resolveTypes(names) {
      const { readDeclaredType } = startInquiry(session, dialect);
      return Promise.all(names.map(async (name) => (await readDeclaredType(name))?.type));
    },
    schemaVersion: () => schemaVersion(session),
    examine: () => examine(session),
    close: () => (closed ??= session.close()),
  };
}
