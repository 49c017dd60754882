import type { Wire } from "./protocol/wire.js";

/** What the runtime must know of a connection's session. */
export interface Settings {
  /** mysql2's own idea of the character set, when these were read. */
  readonly charsetNumber: number;
  readonly connectionId: number;
  /** Tells this server from another behind the same address. */
  readonly server: string;
  readonly maxPacket: number;
  /** Where the character set cannot carry all text: the statement that puts it back. */
  readonly restoreCharset: string | undefined;
}

export const useUnicode = "SET NAMES utf8mb4 COLLATE utf8mb4_unicode_ci";

export async function readSettings(wire: Wire): Promise<Settings> {
  const { sets } = await wire.query(
    `SELECT CONNECTION_ID(), @@max_allowed_packet, @@character_set_client, @@character_set_results,
      @@collation_connection, @@hostname, @@port, @@server_id LIMIT 1`,
  );
  const row = (sets[0]?.rows[0] ?? []).map((value) =>
    value instanceof Uint8Array ? String.fromCharCode(...value) : ((value as string | null) ?? ""),
  );
  const [id, maxPacket, client = "", results = "", collation = "", ...server] = row;
  const name = (text: string): string => (/^\w+$/.test(text) ? `'${text}'` : "NULL");
  return {
    charsetNumber: wire.core.config.charsetNumber,
    connectionId: Number(id),
    server: server.join(" "),
    maxPacket: Number(maxPacket),
    restoreCharset: [client, results, collation].every((text) => text.startsWith("utf8mb4"))
      ? undefined
      : `SET character_set_client = ${name(client)}, character_set_results = ${name(results)}, collation_connection = ${name(collation)}`,
  };
}
