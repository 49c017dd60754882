import { createHash } from "node:crypto";
import { dialects } from "../../../syntax/dialect.js";
import { readCall } from "../../routines/read-call.js";
import { tokensOf } from "../../routines/tokens.js";
import type { StatementOutcome, StatementRequest } from "../../statement.js";
import type { OpenBackend } from "../backend.js";
import { rowsOf } from "../connection.js";
import { chooseProfile } from "../profiles/choose.js";
import { describeBlock, isBlock } from "./block.js";
import { describeCall } from "./call.js";
import { createCatalog } from "./catalog.js";
import { describeStatement } from "./describe.js";
import { startInquiry, type Inquiry } from "./inquiry.js";
import { Site } from "./site.js";

function describe(inquiry: Inquiry, request: StatementRequest): Promise<StatementOutcome> {
  const { dialect } = inquiry.site;
  const call = readCall(request, dialect);
  if (call !== undefined) return describeCall(inquiry, request, call);
  return (isBlock(request, tokensOf(request.sql, dialect)) ? describeBlock : describeStatement)(
    inquiry,
    request,
  );
}

async function schemaVersion(site: Site): Promise<string> {
  const own = await site.read(site.profile.queries.version);
  const [schema = null] = own.length > 0 ? [] : await site.path("table");
  const rows = own.length > 0 ? own : rowsOf(await site.connection.catalog("SQLColumns", null, schema, "%"));
  const lines = rows.map((row) => JSON.stringify(row)).sort();
  return createHash("sha256").update(lines.join("\n")).digest("hex").slice(0, 32);
}

/** A database that is known by ODBC's own calls and a profile. */
export const openGeneric: OpenBackend = (connection, options) => {
  const profile = chooseProfile(connection.info.dbmsName, options.dialect);
  const dialect = dialects[options.dialect ?? profile.dialect];
  const site = (): Site => new Site(connection, profile, dialect);
  return Promise.resolve({
    dialect,
    profile: { name: profile.name, tested: profile.tested },
    asksParameters: profile.parameters !== "none",
    hasRoutines: true,
    sourceProbe: profile.queries.sourceProbe,
    describe(requests) {
      const inquiry = startInquiry(site());
      return Promise.all(requests.map((request) => describe(inquiry, request)));
    },
    resolveTypes: (names) => createCatalog(site()).types(names),
    schemaVersion: () => schemaVersion(site()),
  });
};
