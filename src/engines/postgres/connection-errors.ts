import type { SetupError } from "../../diagnostics/setup-error.js";
import { type Fault, loginHint, networkFaults, serverErrors, serverHint } from "../server-errors.js";

const errors = serverErrors("PostgreSQL", ["postgres", "postgresql"]);
export const { checkUrl, connectionLost, invalidUrl, serverSilent } = errors;

const knownFaults: Readonly<Record<string, Fault>> = {
  ...networkFaults,
  "28P01": { hint: loginHint },
  "28000": { hint: "check the user in the URL, its `sslmode`, and the server's pg_hba.conf" },
  "3D000": { hint: "check the database's name in the URL, or create the database" },
};

export function connectionFailed(address: string, error: unknown, timeoutMs: number): SetupError {
  const { code = "", message = "" } = error as { code?: string; message?: string };
  let { reason = message || code, hint } = knownFaults[code] ?? { hint: serverHint };
  if (message.includes("client password must be")) {
    [reason, hint] = ["the server asks for a password, and none was given", loginHint];
  } else if (message === "timeout expired") {
    reason = `no answer within ${timeoutMs} ms`;
  } else if (/SSL|certificate/.test(message)) {
    hint = "check `sslmode` and `sslrootcert` in the URL";
  }
  return errors.cannotConnect(address, reason, hint);
}
