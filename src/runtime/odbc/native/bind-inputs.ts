import type { Request } from "../../core/definition.js";
import { ParameterError } from "../../core/errors.js";
import { StreamedValue } from "../../core/streamed-value.js";
import { direction, indicator, info } from "../binding/codes.js";
import { SQLBindParameter } from "../binding/functions.js";
import type { Link } from "../binding/link.js";
import { Memory } from "../binding/memory.js";
import type { Statement } from "../binding/statement.js";
import { bindingOf, type Binding } from "./parameters.js";

/** What one marker is bound to. */
export interface Slot {
  readonly binding: Binding;
  readonly direction: number;
  /** Bytes for the value, with room for what comes back. */
  readonly capacity: number;
  readonly stream?: StreamedValue | undefined;
}

/** Each slot's indicator is at its offset, and its value 8 bytes later. */
export interface BoundSlots {
  readonly slots: readonly Slot[];
  readonly memory: Memory;
  readonly offsets: readonly number[];
}

const usualSize = 16 * 1024;
const kept = new WeakMap<Link, Memory>();

export function aligned(size: number): number {
  return Math.ceil(size / 8) * 8;
}

function checkText(link: Link, { definition, parameters }: Request, index: number, value: unknown): void {
  if (link.quirks.noNul && typeof value === "string" && value.includes("\0"))
    throw new ParameterError(
      definition.name,
      parameters[index]?.key ?? "",
      "is not valid: this driver would cut text short at U+0000",
    );
}

/** Gathers the streams that cannot go in pieces: those for several markers, and all where the length must come first. */
export async function gatherUnsendable(link: Link, { values }: Request): Promise<void> {
  const needsLength = link.infoText(info.needsLongDataLength) === "Y" || link.quirks.noPieces === true;
  for (const value of new Set(values)) {
    if (
      !(value instanceof StreamedValue) ||
      !(needsLength || values.indexOf(value) !== values.lastIndexOf(value))
    )
      continue;
    const whole = await value.gather();
    for (let at = values.indexOf(value); at >= 0; at = values.indexOf(value)) values[at] = whole;
  }
}

export function inputSlot(link: Link, request: Request, index: number): Slot {
  const value = request.values[index];
  checkText(link, request, index, value);
  const binding = bindingOf(link, value, request.parameters[index]);
  const stream = value instanceof StreamedValue ? value : undefined;
  return { binding, direction: direction.in, capacity: (binding.bytes?.length ?? 8) + 4, stream };
}

/** Room for OUT values is mostly never touched, so it costs nothing to keep. A large input is not kept. */
function memoryFor(link: Link, size: number, inputSize: number): Memory {
  const known = kept.get(link);
  if (known !== undefined && known.size >= size) return known;
  const memory = new Memory(Math.max(size, usualSize));
  if (inputSize <= 64 * usualSize) kept.set(link, memory);
  return memory;
}

/** The caller keeps the answer for as long as the statement runs. */
export function bindSlots(statement: Statement, slots: readonly Slot[]): BoundSlots {
  const { link } = statement;
  let size = 0;
  let inputSize = 0;
  const offsets = slots.map(({ capacity, binding }) => {
    inputSize += binding.bytes?.length ?? 0;
    return (size += 8 + aligned(capacity)) - 8 - aligned(capacity);
  });
  const memory = memoryFor(link, size, inputSize);
  slots.forEach(({ binding, direction: way, capacity, stream }, index) => {
    const at = offsets[index] ?? 0;
    const { bytes, cType, sqlType, size: columnSize, digits } = binding;
    const end = at + 8 + (bytes?.length ?? 0);
    if (bytes !== undefined) memory.bytes.set(bytes, at + 8);
    memory.view.setInt32(end, 0);
    memory.setLong(
      at,
      link.lengthBytes,
      stream === undefined ? (bytes?.length ?? indicator.null) : indicator.atExecution,
    );
    const address = memory.address + at;
    statement.now(
      SQLBindParameter,
      index + 1,
      way,
      cType,
      sqlType,
      columnSize,
      digits,
      address + 8,
      capacity,
      address,
    );
  });
  return { slots, memory, offsets };
}
