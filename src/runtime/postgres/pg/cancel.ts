import { host } from "../../core/host.js";
import type { Wire, WireClient } from "./client.js";

const patienceMs = 3000;

/** The client's TLS settings, naming its host, since the request goes to a bare address. */
function tlsOptions(client: WireClient): object | false {
  if (client.ssl === undefined || client.ssl === false) return false;
  // pg hides `key` from enumeration.
  const own = typeof client.ssl === "object" ? { ...client.ssl, key: client.ssl.key } : {};
  const isAddress = /^[\d.]+$|:/.test(client.host);
  return { host: client.host, ...(isAddress ? {} : { servername: client.host }), ...own };
}

/** Sends a CancelRequest on a connection of its own, which the server closes once it has acted. */
export function sendCancel(client: WireClient): Promise<void> {
  return new Promise((resolve, reject) => {
    // The host name may stand for several servers, and only this one knows the key.
    const { remoteAddress, remotePort } = client.connection.stream;
    const target = client.host.startsWith("/")
      ? `${client.host}/.s.PGSQL.${String(client.port)}`
      : remotePort;
    if (target === undefined) throw new Error("the server's address is not known");

    const ssl = tlsOptions(client);
    const { sslNegotiation } = client;
    const wire = new (client.connection.constructor as new (config: object) => Wire)({ ssl, sslNegotiation });
    let sent = false;
    const settle = (error?: Error): void => {
      host.clearTimeout(timer);
      wire.stream.destroy();
      if (error === undefined) resolve();
      else reject(error);
    };
    const timer = host.setTimeout(() => {
      settle(new Error("the server did not answer a cancel request"));
    }, patienceMs);
    const send = (): void => {
      wire.cancel(client.processID, client.secretKey);
      sent = true;
    };
    wire.on("connect", () => {
      if (ssl === false) send();
      else if (sslNegotiation !== "direct") wire.requestSsl();
    });
    wire.on("sslconnect", send);
    wire.on("error", (error: Error & { code?: string }) => {
      settle(sent && error.code === "ECONNRESET" ? undefined : error);
    });
    wire.on("end", () => {
      settle(sent ? undefined : new Error("the server refused a cancel request"));
    });
    wire.connect(target, remoteAddress);
  });
}
