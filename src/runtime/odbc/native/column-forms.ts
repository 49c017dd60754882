import type { Column } from "../../core/definition.js";
import { shortestSingle } from "../../values/single.js";
import { cType, sqlType } from "../binding/codes.js";
import type { Link } from "../binding/link.js";
import type { ColumnDescription } from "../binding/statement.js";
import { binaryForm, encodingFor, textForm, type Form } from "../binding/value-forms.js";
import { wireOf } from "../wire.js";
import { spool } from "./spool.js";

export const doubleForm: Form = {
  cType: cType.double,
  terminator: 0,
  fixed: 8,
  read: (_, start, __, view) => view.getFloat64(start, true),
};

/** Asked for as a double, since MariaDB's driver misplaces the floats of a block. */
const singleForm: Form = {
  ...doubleForm,
  read: (_, start, __, view) => shortestSingle(Math.fround(view.getFloat64(start, true))),
};

export const bitForm: Form = {
  cType: cType.bit,
  terminator: 0,
  fixed: 1,
  // MariaDB sends an OUT value of type BIT as the digit `0` or `1`, and its driver passes that on.
  read: (bytes, start) =>
    bytes[start] === 48 || bytes[start] === 49 ? (bytes[start] as number) - 48 : bytes[start],
};

const uuidForm: Form = {
  cType: cType.char,
  terminator: 1,
  read: (bytes, start, end) => bytes.toString("latin1", start, end).toLowerCase(),
};

const smallIntegerForm: Form = {
  cType: cType.int64,
  terminator: 0,
  fixed: 8,
  read: (_, start, __, view) => view.getUint32(start, true) + view.getInt32(start + 4, true) * 2 ** 32,
};

const smallIntegers = new Set<number>([sqlType.integer, sqlType.smallint, sqlType.tinyint]);

/** Anything that could lose a digit as a C number comes as text. `column` is absent where the result is not as expected. */
export function formOf(link: Link, described: ColumnDescription, column: Column | undefined): Form {
  const wire = wireOf(column);
  const { type } = described;
  if (wire === "binary")
    return column?.lob === true ? { ...binaryForm, collect: () => spool(undefined) } : binaryForm;
  if (column?.lob === true)
    return { ...textForm(link, described), collect: () => spool(encodingFor(link, type)) };
  if (link.quirks.untyped) return textForm(link, described);
  if (wire === "float" && (type === sqlType.double || type === sqlType.float)) return doubleForm;
  if (wire === "float" && type === sqlType.real) return singleForm;
  if (type === sqlType.guid && link.quirks.capitalUuids) return uuidForm;
  if (wire === "boolean" && type === sqlType.bit) return bitForm;
  return wire === "integer" && smallIntegers.has(type) && !link.quirks.integersAsText
    ? smallIntegerForm
    : textForm(link, described);
}
