import type { Column, Request } from "../../core/definition.js";
import { ResultError } from "../../core/errors.js";
import type { CallDefinition, RawCall } from "../../modes/call.js";
import { cType, direction, indicator, sqlType } from "../binding/codes.js";
import { utf8 } from "../binding/encoding.js";
import type { Link } from "../binding/link.js";
import { isCut } from "../binding/long-value.js";
import { binaryForm, encodedForm, type Form } from "../binding/value-forms.js";
import type { CallMarker, CallPlan } from "../contract.js";
import { nativeOf, wireOf } from "../wire.js";
import { inputSlot, type BoundSlots, type Slot } from "./bind-inputs.js";
import { bitForm, doubleForm } from "./column-forms.js";
import { bindingOf, type Binding } from "./parameters.js";
import { readResults } from "./results.js";
import type { NativeSession } from "./session.js";

type Definition = CallDefinition<CallPlan>;

/** A procedure cannot be run again for the rest of a value, so where no size is declared there is this much room. */
const largestOut = 32 * 1024 * 1024;
const scalarRoom = 1024;

const fixedForms = new Map<number, Form>([
  [cType.double, doubleForm],
  [
    cType.int64,
    { cType: cType.int64, terminator: 0, fixed: 8, read: (_, at, __, view) => view.getBigInt64(at, true) },
  ],
  [cType.bit, bitForm],
]);

function columnOf({ out, returnValue }: Definition, marker: CallMarker): Column | undefined {
  return marker.returns === true ? returnValue : out[marker.out ?? -1];
}

/** What comes back may be larger than what was sent, so the declared type decides and not the value. */
function outBinding(link: Link, value: unknown, column: Column): { binding: Binding; capacity: number } {
  const wire = wireOf(column);
  const { size = 0, digits } = nativeOf(column);
  const binding = bindingOf(
    link,
    value,
    wire === "integer" ? { type: { ...column.type, wire: "bigint" } as Column["type"] } : column,
  );
  if (wire === "integer")
    return {
      binding: {
        ...binding,
        sqlType: nativeOf(column).type === sqlType.integer ? sqlType.integer : binding.sqlType,
      },
      capacity: 16,
    };
  if (wire === "decimal") {
    // Virtuoso converts no argument, so text would stay text. These are the most digits that it has.
    if (link.quirks.bytewise)
      return {
        binding: { ...binding, sqlType: sqlType.decimal, size: 40, digits: 15 },
        capacity: scalarRoom,
      };
    const declared = size > 0 && binding.sqlType === sqlType.decimal;
    return {
      binding: declared
        ? { ...binding, size, digits: digits ?? 0 }
        : { ...binding, sqlType: sqlType.varchar, size: 255, digits: 0 },
      capacity: scalarRoom,
    };
  }
  if (binding.sqlType === sqlType.timestamp) {
    const fraction = digits ?? 6;
    return {
      binding: { ...binding, size: fraction === 0 ? 19 : 20 + fraction, digits: fraction },
      capacity: scalarRoom,
    };
  }
  if (wire !== "text" && wire !== "binary") return { binding, capacity: scalarRoom };
  // Virtuoso does not hold a parameter to its declared size.
  const room =
    size === 0 || link.quirks.bytewise ? largestOut : Math.min(largestOut, size * (wire === "text" ? 4 : 1));
  const capacity = Math.max(room, binding.bytes?.length ?? 0) + 8;
  return {
    binding: {
      ...binding,
      size: Math.max(binding.size, size === 0 || link.quirks.bytewise ? room / 4 : size),
    },
    capacity,
  };
}

function slotOf(link: Link, request: Request, definition: Definition, marker: CallMarker): Slot {
  const column = columnOf(definition, marker);
  const input = marker.bind === undefined ? undefined : inputSlot(link, request, marker.bind);
  if (column === undefined) {
    const binding = {
      cType: cType.char,
      sqlType: sqlType.varchar,
      size: 255,
      digits: 0,
      bytes: undefined,
      encoding: utf8,
    };
    const way = marker.cursor === true || marker.returns === true ? direction.out : direction.in;
    return input ?? { binding, direction: way, capacity: scalarRoom };
  }
  const value = marker.bind === undefined ? null : request.values[marker.bind];
  return {
    ...outBinding(link, value, column),
    direction: input === undefined ? direction.out : direction.inout,
  };
}

function readOut(definition: Definition, { slots, memory, offsets }: BoundSlots, index: number): unknown {
  const { binding, capacity } = slots[index] as Slot;
  const at = offsets[index] ?? 0;
  const length = memory.int(at);
  if (length === indicator.null) return null;
  const form =
    fixedForms.get(binding.cType) ??
    (binding.encoding === undefined ? binaryForm : encodedForm(binding.encoding));
  // Some drivers report the length that they wrote rather than the whole, so a full buffer counts as cut.
  if (!isCut(length < 0 ? length : length + 4, capacity, form))
    return form.read(memory.bytes, at + 8, at + 8 + length, memory.view);
  const key = columnOf(definition, definition.plan.markers[index] ?? {})?.key ?? "";
  const advice = "declare its size with `@out`, or return it in a result set";
  throw new ResultError(
    definition.name,
    "value",
    `the OUT value "${key}" is longer than its ${String(capacity - 8)} bytes of room; ${advice}`,
  );
}

/** Runs a call whose OUT values come through its markers. */
export function callWithMarkers(
  session: NativeSession,
  request: Request,
  definition: Definition,
): Promise<RawCall> {
  const { link } = session;
  const { markers } = definition.plan;
  const returning = markers.flatMap((marker, index) => {
    const column = columnOf(definition, marker);
    return column === undefined ? [] : [{ marker, index, column }];
  });
  const hasOutSet = link.quirks.outSet === true && returning.length > 0;
  const expected = hasOutSet ? [...definition.sets, returning.map(({ column }) => column)] : definition.sets;
  return session.use(true, () =>
    session.withStatement(request, async (statement) => {
      const bound = await session.start(statement, request, () =>
        markers.map((marker) => slotOf(link, request, definition, marker)),
      );
      const { sets } = await readResults(statement, expected, session.interrupter);
      // The extra set holds each value at any length, and so is the better source.
      const outSet = hasOutSet ? (sets.pop()?.rows[0] ?? []) : undefined;
      if (outSet !== undefined && outSet.length !== returning.length)
        throw new ResultError(
          definition.name,
          "shape",
          "the routine's OUT parameters have changed; run `sqlwright generate`.",
        );
      const out: unknown[] = definition.out.map(() => null);
      let returnValue: unknown;
      returning.forEach(({ marker, index }, position) => {
        const value = outSet === undefined ? readOut(definition, bound, index) : outSet[position];
        if (marker.returns === true) returnValue = value;
        else out[marker.out ?? 0] = value;
      });
      return { out, returnValue, sets, warnings: statement.warnings.splice(0) };
    }),
  );
}
