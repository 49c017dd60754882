import { SetupError } from "../../diagnostics/setup-error.js";

const encodingHint =
  "write postgres://user:password@host:port/database, and percent-encode any / ? # @ % in the password";

/** The URL is never quoted: in one that is malformed, any part may be the password. */
export function invalidUrl(reason = "it could not be read"): SetupError {
  return new SetupError({
    code: "connection-failed",
    message: `the PostgreSQL URL is not valid: ${reason}`,
    hint: encodingHint,
  });
}

export function checkUrl(url: string): void {
  const rest = /^postgres(?:ql)?:\/\/(.*)$/is.exec(url)?.[1];
  if (rest === undefined) throw invalidUrl("it does not begin with postgres:// or postgresql://");
  // A driver would take pieces of such a password for the host or the database, and name them in its error.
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
  return new SetupError({
    code: "connection-failed",
    message: `could not connect to PostgreSQL at ${address}: ${reason}`,
    hint,
  });
}

export function connectionLost(address: string, reason: string): SetupError {
  return new SetupError({
    code: "connection-failed",
    message: `the connection to PostgreSQL at ${address} was lost: ${reason}`,
    hint: "check that the server is running, then try again",
  });
}

export function serverSilent(address: string, timeoutMs: number): SetupError {
  return new SetupError({
    code: "connection-failed",
    message: `PostgreSQL at ${address} gave no answer within ${timeoutMs} ms`,
    hint: "another session, such as a migration, may hold a lock on a table; let it finish, or allow more time",
  });
}
