import { indicator, returned } from "./codes.js";
import { SQLGetData } from "./functions.js";
import { Memory } from "./memory.js";
import { buffers } from "./node.js";
import type { Statement } from "./statement.js";
import type { Collector, Form } from "./value-forms.js";

const largestPiece = 4 * 1024 * 1024;
const usualPiece = 256 * 1024;

function gatherer(form: Form): Collector {
  const pieces: Uint8Array[] = [];
  return {
    add: (piece): void => void pieces.push(new Uint8Array(piece)),
    finish(): unknown {
      const whole = buffers.concat(pieces);
      return form.read(whole, 0, whole.length, new DataView(whole.buffer, whole.byteOffset));
    },
  };
}

/** Whether a value of the reported length was cut to fit `capacity` bytes. */
export function isCut(length: number, capacity: number, form: Form): boolean {
  return form.fixed === undefined && (length < indicator.null || length > capacity - form.terminator);
}

/** Reads what is left of a value of the current row. `expected` is its length, where the driver told it. */
export async function readLongValue(
  statement: Statement,
  column: number,
  form: Form,
  expected: number,
  first?: Uint8Array,
): Promise<unknown> {
  const collector = form.collect?.() ?? gatherer(form);
  if (first !== undefined) await collector.add(first);
  const capacity = expected > 0 ? Math.min(largestPiece, Math.ceil(expected / 8) * 8 + 8) : usualPiece;
  const memory = new Memory(8 + capacity);
  for (let cut = true; cut;) {
    const [code = -1] = await statement.send([
      [SQLGetData, column + 1, form.cType, memory.address + 8, capacity, memory],
    ]);
    if (code === returned.noData) break;
    const length = memory.int();
    cut = code >= 0 && isCut(length, capacity, form);
    if (!cut) statement.check(SQLGetData, code);
    if (length === indicator.null) return null;
    await collector.add(memory.bytes.subarray(8, 8 + (cut ? capacity - form.terminator : length)));
  }
  return collector.finish();
}
