import { SetupError } from "../diagnostics/setup-error.js";

export interface Fault {
  readonly reason?: string;
  readonly hint: string;
}

export const serverHint = "check the host and port, and that the server is running";
export const loginHint = "check the user and password in the URL";

export const networkFaults: Readonly<Record<string, Fault>> = {
  ECONNREFUSED: { reason: "the connection was refused", hint: serverHint },
  ENOTFOUND: { reason: "the host name is not known", hint: serverHint },
  EAI_AGAIN: { reason: "the host name could not be looked up", hint: serverHint },
  ENOENT: { reason: "there is no socket at that path", hint: serverHint },
};

/** What goes wrong in the same way with any server that a URL names. */
export interface ServerErrors {
  /** The URL is never quoted: in one that is malformed, any part may be the password. */
  readonly invalidUrl: (reason?: string) => SetupError;
  readonly checkUrl: (url: string) => void;
  readonly cannotConnect: (address: string, reason: string, hint: string) => SetupError;
  readonly connectionLost: (address: string, reason: string) => SetupError;
  readonly serverSilent: (address: string, timeoutMs: number) => SetupError;
}

function failure(message: string, hint: string): SetupError {
  return new SetupError({ code: "connection-failed", message, hint });
}

export function serverErrors(product: string, schemes: readonly [string, ...string[]]): ServerErrors {
  const starts = schemes.map((scheme) => `${scheme}://`);
  const invalidUrl = (reason = "it could not be read"): SetupError =>
    failure(
      `the ${product} URL is not valid: ${reason}`,
      `write ${schemes[0]}://user:password@host:port/database, and percent-encode any / ? # @ % in the password`,
    );
  return {
    invalidUrl,
    checkUrl(url) {
      const start = starts.find((each) => url.toLowerCase().startsWith(each));
      if (start === undefined) throw invalidUrl(`it does not begin with ${starts.join(" or ")}`);
      // A driver would take pieces of such a password for the host or the database, and name them in its error.
      if (url.includes("#") || /^[^/?]*(?:\/[^?]*|[/?][^=]*)@/.test(url.slice(start.length))) {
        throw invalidUrl("it has a special character that is not percent-encoded");
      }
    },
    cannotConnect: (address, reason, hint) =>
      failure(`could not connect to ${product} at ${address}: ${reason}`, hint),
    connectionLost: (address, reason) =>
      failure(
        `the connection to ${product} at ${address} was lost: ${reason}`,
        "check that the server is running, then try again",
      ),
    serverSilent: (address, timeoutMs) =>
      failure(
        `${product} at ${address} gave no answer within ${timeoutMs} ms`,
        "another session, such as a migration, may hold a lock on a table; let it finish, or allow more time",
      ),
  };
}
