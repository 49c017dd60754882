// What is used of node-postgres. Custom queries such as pg-cursor rely on the same parts.

/** A `pg` Client or PoolClient. */
export interface PgClient {
  query(...args: never[]): unknown;
  escapeIdentifier(name: string): string;
}

/** A `pg` Pool. */
export interface PgPool {
  readonly totalCount: number;
  connect(): Promise<PgClient>;
}

interface Emitter {
  on(event: string, listener: (message: never) => void): unknown;
  removeListener(event: string, listener: (message: never) => void): unknown;
}

export interface Socket {
  readonly remoteAddress?: string;
  readonly remotePort?: number;
  cork?(): void;
  uncork?(): void;
  destroy(): void;
}

/** A client's `connection`: one method for each protocol message, and one event for each answer. */
export interface Wire extends Emitter {
  readonly stream: Socket;
  connect(portOrPath: number | string, host?: string): void;
  requestSsl(): void;
  cancel(processId: unknown, secretKey: unknown): void;
  parse(message: { name: string; text: string }): void;
  bind(message: { statement: string; values: readonly unknown[] }): void;
  describe(message: { type: "P" }): void;
  execute(message: object): void;
  close(message: { type: "S"; name: string }): void;
  sendCopyFail(reason: string): void;
  sync(): void;
}

export interface WireClient extends PgClient, Emitter {
  readonly constructor: { readonly Query: { readonly prototype: object } };
  readonly connection: Wire;
  readonly readyForQuery?: boolean;
  readonly pipeline?: boolean;
  readonly host: string;
  readonly port: number;
  readonly ssl?: boolean | { readonly key?: unknown };
  readonly sslNegotiation?: string;
  readonly processID: unknown;
  readonly secretKey: unknown;
  query(submittable: object): unknown;
  /** Only in newer versions. */
  getTransactionStatus?(): string | null;
}

export interface PooledClient extends PgClient, Emitter {
  release(destroy: boolean): void;
}
