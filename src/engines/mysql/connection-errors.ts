import { SetupError } from "../../diagnostics/setup-error.js";

/** The URL is never quoted: in one that is malformed, any part may be the password. */
export function invalidUrl(reason = "it could not be read"): SetupError {
  return new SetupError({
    code: "connection-failed",
    message: `the MySQL URL is not valid: ${reason}`,
    hint: "write mysql://user:password@host:port/database, and percent-encode any / ? # @ % in the password",
  });
}

export function checkUrl(url: string): void {
  const rest = /^(?:mysql|mariadb):\/\/(.*)$/is.exec(url)?.[1];
  if (rest === undefined) throw invalidUrl("it does not begin with mysql:// or mariadb://");
  // The driver would take pieces of such a password for the host or the database, and name them in its error.
  if (rest.includes("#") || /^[^/?]*(?:\/[^?]*|[/?][^=]*)@/.test(rest)) {
    throw invalidUrl("it has a special character that is not percent-encoded");
  }
}

const serverHint = "check the host and port, and that the server is running";
const loginHint = "check the user and password in the URL";

const knownFaults: Readonly<Record<string, { readonly reason?: string; readonly hint: string }>> = {
  ECONNREFUSED: { reason: "the connection was refused", hint: serverHint },
  ENOTFOUND: { reason: "the host name is not known", hint: serverHint },
  EAI_AGAIN: { reason: "the host name could not be looked up", hint: serverHint },
  ENOENT: { reason: "there is no socket at that path", hint: serverHint },
  ER_ACCESS_DENIED_ERROR: { reason: "the login was refused", hint: loginHint },
  ER_ACCESS_DENIED_NO_PASSWORD_ERROR: { reason: "the login was refused", hint: loginHint },
  ER_DBACCESS_DENIED_ERROR: { hint: "check the database's name in the URL, and the user's privileges" },
  ER_BAD_DB_ERROR: { hint: "check the database's name in the URL, or create the database" },
  HANDSHAKE_SSL_ERROR: { hint: "check `ssl` in the URL" },
  HANDSHAKE_NO_SSL_SUPPORT: { hint: "check `ssl` in the URL" },
};

export function connectionFailed(address: string, error: unknown, timeoutMs: number): SetupError {
  const { code = "", message = "" } = error as { code?: string; message?: string };
  const { reason = message || code, hint } = knownFaults[code] ?? { hint: serverHint };
  return new SetupError({
    code: "connection-failed",
    message: `could not connect to MySQL at ${address}: ${code === "ETIMEDOUT" ? `no answer within ${timeoutMs} ms` : reason}`,
    hint,
  });
}

export function connectionLost(address: string, reason: string): SetupError {
  return new SetupError({
    code: "connection-failed",
    message: `the connection to MySQL at ${address} was lost: ${reason}`,
    hint: "check that the server is running, then try again",
  });
}

export function serverSilent(address: string, timeoutMs: number): SetupError {
  return new SetupError({
    code: "connection-failed",
    message: `MySQL at ${address} gave no answer within ${timeoutMs} ms`,
    hint: "another session, such as a migration, may hold a lock on a table; let it finish, or allow more time",
  });
}
