import { returned } from "./codes.js";
import { terminatedText, type Encoding } from "./encoding.js";
import { SQLGetDiagRec, type OdbcFunction } from "./functions.js";
import type { Library } from "./library.js";
import { Memory } from "./memory.js";
import { OdbcError, type DiagnosticRecord } from "./odbc-error.js";
import { offThread } from "./threads.js";

/** A string or null stands for two arguments: a pointer to the text, and its length. */
export type Argument = number | Memory | string | null;
export type Step = readonly [fn: OdbcFunction, ...values: Argument[]];

/** What the handles of one connection share. */
export interface Context {
  readonly library: Library;
  /** Of SQL, names and messages. */
  encoding: Encoding;
  /** Masks the connection string's secrets. */
  readonly mask: (message: string) => string;
}

const terminated = -3;
const messageUnits = 8000;
const mostRecords = 1000;
let diagnosticMemory: Memory | undefined;

/** A connection or statement handle. Its owner makes one call at a time on a connection and its statements. */
export class Handle {
  readonly context: Context;
  readonly type: number;
  readonly address: number;
  /** Records of calls that succeeded, until someone takes them. */
  warnings: DiagnosticRecord[] = [];
  /** What a thread is using must not be collected. */
  readonly #inUse = new Set<unknown>();

  constructor(context: Context, type: number, address: number) {
    this.context = context;
    this.type = type;
    this.address = address;
  }

  /** Calls a function that does not wait for the server. Throws an `OdbcError`, or gives the return code. */
  now(fn: OdbcFunction, ...values: Argument[]): number {
    return this.check(fn, this.attempt(fn, ...values));
  }

  /** The same, giving the return code of a failure too. */
  attempt(fn: OdbcFunction, ...values: Argument[]): number {
    const kept: Memory[] = [];
    const code = this.#bind(fn).call(...this.#numbers(fn, values, kept));
    kept.length = 0;
    return code;
  }

  /** Calls a function on another thread. Throws an `OdbcError`, or gives the return code. */
  async call(fn: OdbcFunction, ...values: Argument[]): Promise<number> {
    return this.check(fn, (await this.send([[fn, ...values]]))[0] ?? -1);
  }

  /** Makes calls on another thread until one is not a plain success, and gives their return codes unchecked. */
  async send(steps: readonly Step[], urgent = false): Promise<number[]> {
    const kept: Memory[] = [];
    const job = steps.map(([fn, ...values]) => [this.#bind(fn).id, ...this.#numbers(fn, values, kept)]);
    this.#inUse.add(kept);
    try {
      return await (urgent ? offThread(job, true) : this.offThread(job));
    } finally {
      this.#inUse.delete(kept);
    }
  }

  offThread(job: object): Promise<number[]> {
    return offThread(job);
  }

  check(fn: OdbcFunction, code: number): number {
    if (code === returned.info && this.warnings.length < mostRecords)
      this.warnings.push(...this.diagnostics());
    if (code >= 0) return code;
    const records = this.diagnostics();
    throw records.length > 0
      ? new OdbcError(records)
      : OdbcError.of("HY000", `${fn.name} failed, and the driver gave no reason`);
  }

  /** Every record of the last call. */
  diagnostics(): DiagnosticRecord[] {
    const memory = (diagnosticMemory ??= new Memory(48 + messageUnits * 4));
    const { address, bytes } = memory;
    const { encoding, mask } = this.context;
    const records: DiagnosticRecord[] = [];
    for (let number = 1; number <= mostRecords; number++) {
      bytes.fill(0);
      const code = this.attempt(
        SQLGetDiagRec,
        number,
        address,
        address + 32,
        address + 48,
        messageUnits,
        address + 40,
      );
      if (code !== returned.success && code !== returned.info) break;
      records.push({
        sqlState: terminatedText(encoding, bytes, 0, 32),
        nativeCode: memory.int(32),
        message: mask(terminatedText(encoding, bytes, 48, memory.size)),
      });
    }
    return records;
  }

  #bind(fn: OdbcFunction): ReturnType<Library["bind"]> {
    return this.context.library.bind(fn, this.context.encoding.unit > 1);
  }

  #numbers(fn: OdbcFunction, values: readonly Argument[], kept: Memory[]): number[] {
    const numbers = fn.parameters[0] === "short" ? [this.type, this.address] : [this.address];
    for (const value of values) {
      if (typeof value === "number") numbers.push(value);
      else if (value === null) numbers.push(0, 0);
      else {
        const memory = typeof value === "string" ? Memory.of(this.context.encoding.encode(value)) : value;
        kept.push(memory);
        numbers.push(memory.address);
        if (typeof value === "string") numbers.push(terminated);
      }
    }
    return numbers;
  }
}
