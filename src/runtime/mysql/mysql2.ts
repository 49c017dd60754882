// The parts of mysql2 that the runtime uses, so that nothing here imports it.

/** A `mysql2/promise` Connection or PoolConnection. */
export interface Mysql2Connection {
  readonly threadId: number;
  beginTransaction(): Promise<void>;
  unprepare(sql: string): unknown;
}

/** A `mysql2/promise` Pool, PoolCluster or namespace of one. */
export interface Mysql2Pool {
  getConnection(): Promise<Mysql2Connection>;
}

/** Node's Buffer. */
export interface Bytes extends Uint8Array {
  utf8Slice(start: number, end: number): string;
  latin1Slice(start: number, end: number): string;
  write(text: string, offset: number): number;
  readInt8(offset: number): number;
  readInt16LE(offset: number): number;
  readUInt16LE(offset: number): number;
  readInt32LE(offset: number): number;
  readUInt32LE(offset: number): number;
  readUIntLE(offset: number, length: number): number;
  readBigInt64LE(offset: number): bigint;
  readBigUInt64LE(offset: number): bigint;
  readFloatLE(offset: number): number;
  readDoubleLE(offset: number): number;
  writeUIntLE(value: number, offset: number, length: number): number;
  writeInt32LE(value: number, offset: number): number;
  writeBigUInt64LE(value: bigint, offset: number): number;
  writeFloatLE(value: number, offset: number): number;
  writeDoubleLE(value: number, offset: number): number;
}

/** Valid only while it is being handled. */
export interface IncomingPacket {
  readonly buffer: Bytes;
  readonly offset: number;
  readonly end: number;
  asError(encoding: string): Error;
}

export interface OutgoingPacket {
  /** Begins with four bytes for the header. */
  readonly buffer: Bytes;
  length(): number;
  writeHeader(sequenceId: number): void;
}

/** An entry in a connection's queue. */
export interface Command {
  /** Called without a packet when its turn comes, then with each packet. True when it is finished. */
  execute(packet: IncomingPacket | undefined, connection: Core): boolean;
  /** Called when the connection fails. */
  onResult(error: Error): void;
}

export interface CoreConfig {
  readonly charsetNumber: number;
  readonly clientFlags: number;
  readonly maxPreparedStatements?: number;
  readonly stream?: unknown;
}

/** The callback-style connection, which a promise-style one wraps. */
export interface Core {
  readonly config: CoreConfig;
  readonly serverCapabilityFlags: number;
  readonly stream: { destroy(): void; once(event: "close", listener: () => void): void };
  serverStatus?: number;
  addCommand(command: Command): void;
  writePacket(packet: OutgoingPacket): void;
  _resetSequenceId(): void;
  on(event: "error", listener: () => void): void;
  end(): void;
  destroy(): void;
  /** On a connection of a pool. */
  release?(): void;
}

export function coreOf(db: object): Core | undefined {
  const core = ((db as { connection?: unknown }).connection ?? db) as Partial<Core>;
  // The older `mysql` package has no `addCommand`, and no prepared statements.
  return typeof core.addCommand === "function" ? (core as Core) : undefined;
}
