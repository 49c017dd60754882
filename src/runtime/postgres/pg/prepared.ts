/** How many statements stay prepared on one connection. */
export const preparedLimit = 256;

export interface Prepared {
  readonly name: string;
  /** False until it is parsed, and again once the server's copy is in doubt. */
  ready: boolean;
}

/** By SQL text, the least recently used first. */
export type Registry = Map<string, Prepared>;

const registryKey = Symbol.for("sqlwright.prepared.1");
const multipliers = [0x9e3779b1, 0x85ebca6b, 0xc2b2ae35, 0x27d4eb2f];

/** Kept on the connection, so that two copies of this runtime do not close each other's statements. */
export function registryOf(connection: object): Registry {
  if (!(registryKey in connection)) Object.defineProperty(connection, registryKey, { value: new Map() });
  return (connection as { [registryKey]: Registry })[registryKey];
}

/** A 128-bit hash, so that behind a pooler a name means the same SQL whoever prepared it. */
function nameFor(sql: string): string {
  const lanes = multipliers.map((multiplier) => {
    let hash = sql.length;
    for (let at = 0; at < sql.length; at++) {
      hash = Math.imul(hash ^ sql.charCodeAt(at), multiplier);
      hash ^= hash >>> 15;
    }
    return (hash >>> 0).toString(16).padStart(8, "0");
  });
  return `sqlwright_${lanes.join("")}`;
}

/** Finds or adds a statement, and makes it the most recently used. */
export function touch(registry: Registry, sql: string): Prepared {
  const prepared = registry.get(sql) ?? { name: nameFor(sql), ready: false };
  registry.delete(sql);
  registry.set(sql, prepared);
  return prepared;
}

export function evict(registry: Registry, close: (name: string) => void): void {
  if (registry.size <= preparedLimit) return;
  for (const [sql, { name }] of registry) {
    registry.delete(sql);
    close(name);
    if (registry.size <= preparedLimit) return;
  }
}

export function doubtAll(registry: Registry): void {
  for (const prepared of registry.values()) prepared.ready = false;
}
