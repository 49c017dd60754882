import type { Bytes, Core, OutgoingPacket } from "../mysql2.js";
import { commands, wireTypes } from "./constants.js";

// mysql2 needs this global too.
const { Buffer: buffers } = globalThis as unknown as {
  Buffer: { allocUnsafe(size: number): Bytes; byteLength(text: string): number };
};

/** A value whose SQL type does not follow from its JavaScript type. As text, a DECIMAL would be computed with as a double. */
export class Typed {
  readonly type: "decimal" | "double" | "float";
  readonly value: string | number;

  constructor(type: Typed["type"], value: string | number) {
    this.type = type;
    this.value = value;
  }

  valueOf(): string | number {
    return this.value;
  }
}

/** A `number` is a whole number. */
export type Value = null | number | bigint | string | Uint8Array | Typed;

const headerSize = 4;
const unsignedFlag = 0x8000;

class Packet implements OutgoingPacket {
  readonly buffer: Bytes;
  at = headerSize;

  constructor(size: number) {
    this.buffer = buffers.allocUnsafe(headerSize + size);
  }

  length(): number {
    return this.buffer.length;
  }

  writeHeader(sequenceId: number): void {
    this.buffer.writeUIntLE(this.buffer.length - headerSize, 0, 3);
    this.buffer[3] = sequenceId;
  }

  integer(value: number, size: number): this {
    this.at = this.buffer.writeUIntLE(value, this.at, size);
    return this;
  }

  text(text: string): this {
    this.at += this.buffer.write(text, this.at);
    return this;
  }

  count(value: number): this {
    if (value < 251) return this.integer(value, 1);
    if (value < 2 ** 16) return this.integer(252, 1).integer(value, 2);
    if (value < 2 ** 24) return this.integer(253, 1).integer(value, 3);
    return this.integer(254, 1).integer(value, 6).integer(0, 2);
  }
}

function countSize(value: number): number {
  if (value < 251) return 1;
  return value < 2 ** 16 ? 3 : value < 2 ** 24 ? 4 : 9;
}

/** MySQL 8.0.23 added fields for query attributes to two requests, which are there if both sides agreed. */
export function hasAttributes(core: Pick<Core, "config" | "serverCapabilityFlags">): boolean {
  return (core.config.clientFlags & core.serverCapabilityFlags & (1 << 27)) !== 0;
}

export function pingRequest(): OutgoingPacket {
  return new Packet(1).integer(commands.ping, 1);
}

export function queryRequest(sql: string, attributes: boolean): OutgoingPacket {
  const packet = new Packet(buffers.byteLength(sql) + (attributes ? 3 : 1)).integer(commands.query, 1);
  return (attributes ? packet.count(0).count(1) : packet).text(sql);
}

export function prepareRequest(sql: string): OutgoingPacket {
  return new Packet(buffers.byteLength(sql) + 1).integer(commands.prepare, 1).text(sql);
}

export function closeRequest(id: number): OutgoingPacket {
  return new Packet(5).integer(commands.close, 1).integer(id, 4);
}

export function fetchRequest(id: number, rows: number): OutgoingPacket {
  return new Packet(9).integer(commands.fetch, 1).integer(id, 4).integer(rows, 4);
}

export function typeOf(value: Value): number {
  if (typeof value === "string") return wireTypes.string;
  if (typeof value === "number") return wireTypes.longlong;
  if (typeof value === "bigint") return wireTypes.longlong | (value >= 2n ** 63n ? unsignedFlag : 0);
  if (value === null) return wireTypes.null;
  return value instanceof Typed ? wireTypes[value.type] : wireTypes.blob;
}

/** The length of text or bytes; -1 for a value of fixed size. */
function lengthOf(value: Value): number {
  const plain = value instanceof Typed ? value.value : value;
  if (typeof plain === "string") return buffers.byteLength(plain);
  return typeof plain === "object" && plain !== null ? plain.length : -1;
}

function fixedSize(value: Value): number {
  if (value === null) return 0;
  return value instanceof Typed && value.type === "float" ? 4 : 8;
}

function writeValue(packet: Packet, value: Exclude<Value, null>, length: number): void {
  const { buffer, at } = packet;
  if (typeof value === "string") packet.count(length).text(value);
  else if (typeof value === "number") {
    packet.at = buffer.writeInt32LE(Math.floor(value / 2 ** 32), buffer.writeInt32LE(value | 0, at));
  } else if (typeof value === "bigint") packet.at = buffer.writeBigUInt64LE(BigInt.asUintN(64, value), at);
  else if (!(value instanceof Typed)) {
    buffer.set(value, packet.count(length).at);
    packet.at += length;
  } else if (typeof value.value === "string") packet.count(length).text(value.value);
  else if (value.type === "float") packet.at = buffer.writeFloatLE(value.value, at);
  else packet.at = buffer.writeDoubleLE(value.value, at);
}

export function executeRequest(
  id: number,
  values: readonly Value[],
  attributes: boolean,
  cursor: boolean,
): OutgoingPacket {
  const lengths = values.map(lengthOf);
  const bitmapSize = (values.length + 7) >> 3;
  let size = 10 + (attributes ? countSize(values.length) + values.length : 0);
  if (values.length > 0) size += bitmapSize + 1 + values.length * 2;
  lengths.forEach((length, index) => {
    size += length < 0 ? fixedSize(values[index] as Value) : countSize(length) + length;
  });

  const packet = new Packet(size).integer(commands.execute, 1).integer(id, 4);
  // The flags ask for a read-only cursor, and announce the count. The statement runs once.
  packet.integer((cursor ? 1 : 0) | (attributes ? 8 : 0), 1).integer(1, 4);
  if (attributes) packet.count(values.length);
  if (values.length === 0) return packet;

  const { buffer, at: bitmap } = packet;
  buffer.fill(0, bitmap, (packet.at += bitmapSize));
  // The types follow, each with an empty name where there can be attributes.
  packet.integer(1, 1);
  for (const value of values) packet.integer(typeOf(value), attributes ? 3 : 2);
  values.forEach((value, index) => {
    const byte = bitmap + (index >> 3);
    if (value === null) buffer[byte] = (buffer[byte] as number) | (1 << (index & 7));
    else writeValue(packet, value, lengths[index] as number);
  });
  return packet;
}
