import { loadKoffi } from "./koffi.js";
import { buffers, type Bytes } from "./node.js";

/** Zeroed bytes at a fixed address. They last as long as this object, so keep it while a driver knows the address. */
export class Memory {
  readonly bytes: Bytes;
  readonly view: DataView;
  readonly address: number;
  readonly size: number;

  /** Shared memory can also be read by a thread's own code. */
  constructor(size: number, shared = false) {
    // Slack at the end takes the terminator that some drivers write past the length they were given.
    const memory = shared ? new SharedArrayBuffer(size + 8) : new ArrayBuffer(size + 8);
    this.bytes = buffers.from(memory);
    this.view = new DataView(memory);
    this.address = Number(loadKoffi().koffi.address(this.bytes));
    this.size = size;
  }

  short(at = 0): number {
    return this.view.getInt16(at, true);
  }

  /** Also reads a SQLLEN of either width, as long as its value is under 2^31: the low half comes first. */
  int(at = 0): number {
    return this.view.getInt32(at, true);
  }

  /** A pointer, or a SQLLEN of `width` bytes. */
  long(at: number, width: number): number {
    return width === 4 ? this.int(at) : this.view.getUint32(at, true) + this.int(at + 4) * 2 ** 32;
  }

  setLong(at: number, width: number, value: number): void {
    this.view.setInt32(at, value, true);
    if (width === 8) this.view.setInt32(at + 4, Math.floor(value / 2 ** 32), true);
  }

  static of(content: Uint8Array): Memory {
    const memory = new Memory(content.length);
    memory.bytes.set(content);
    return memory;
  }
}
