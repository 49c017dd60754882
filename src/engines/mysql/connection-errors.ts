import type { SetupError } from "../../diagnostics/setup-error.js";
import { type Fault, loginHint, networkFaults, serverErrors, serverHint } from "../server-errors.js";

const errors = serverErrors("MySQL", ["mysql", "mariadb"]);
export const { checkUrl, connectionLost, invalidUrl, serverSilent } = errors;

const knownFaults: Readonly<Record<string, Fault>> = {
  ...networkFaults,
  ER_ACCESS_DENIED_ERROR: { reason: "the login was refused", hint: loginHint },
  ER_ACCESS_DENIED_NO_PASSWORD_ERROR: { reason: "the login was refused", hint: loginHint },
  ER_DBACCESS_DENIED_ERROR: { hint: "check the database's name in the URL, and the user's privileges" },
  ER_BAD_DB_ERROR: { hint: "check the database's name in the URL, or create the database" },
  PUBLIC_KEY_RETRIEVAL_NOT_ALLOWED: {
    reason: "the login needs TLS or the server's public key",
    hint: "add `?ssl=true` to the URL; on a network that you trust, `?allowPublicKeyRetrieval=true` will do",
  },
  HANDSHAKE_SSL_ERROR: {
    hint: "check `ssl` in the URL; NODE_EXTRA_CA_CERTS can name the file of a private CA",
  },
  HANDSHAKE_NO_SSL_SUPPORT: { hint: "check `ssl` in the URL" },
};

export function connectionFailed(address: string, error: unknown, timeoutMs: number): SetupError {
  const { code = "", message = "" } = error as { code?: string; message?: string };
  const { reason = message || code, hint } = knownFaults[code] ?? { hint: serverHint };
  return errors.cannotConnect(
    address,
    code === "ETIMEDOUT" ? `no answer within ${timeoutMs} ms` : reason,
    hint,
  );
}
