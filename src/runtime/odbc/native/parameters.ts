import { StreamedValue } from "../../core/streamed-value.js";
import { cType, sqlType } from "../binding/codes.js";
import { utf8, type Encoding } from "../binding/encoding.js";
import type { Link } from "../binding/link.js";
import { encodingFor } from "../binding/value-forms.js";
import { nativeOf, wireOf, type Typed, type Wire } from "../wire.js";

/** A parameter as `SQLBindParameter` wants it. */
export interface Binding {
  readonly cType: number;
  readonly sqlType: number;
  readonly size: number;
  readonly digits: number;
  /** Absent for NULL and for a stream. */
  readonly bytes: Uint8Array | undefined;
  /** Set for text. */
  readonly encoding?: Encoding;
}

/** SQL Server's limit for a type that is not long, and below that of the others. */
const longestShort = 4000;
/** Codes from here down are a vendor's own, such as Db2's CLOB and XML. */
const vendorTypes = -90;
const textTypes = new Set<number>([
  sqlType.char,
  sqlType.varchar,
  sqlType.longVarchar,
  sqlType.wideChar,
  sqlType.wideVarchar,
  sqlType.wideLongVarchar,
]);
const timeTypes: Partial<Record<Wire, number>> = {
  date: sqlType.date,
  time: sqlType.time,
  timestamp: sqlType.timestamp,
};

function fixed(type: number, sql: number, size: number, content: ArrayBufferView | undefined): Binding {
  return { cType: type, sqlType: sql, size, digits: 0, bytes: content && new Uint8Array(content.buffer) };
}

function ascii(sql: number, size: number, digits: number, value: string | null): Binding {
  return {
    cType: cType.char,
    sqlType: sql,
    size,
    digits,
    bytes: value === null ? undefined : utf8.encode(value),
    encoding: utf8,
  };
}

function decimalBinding(value: string | null, typed: Typed | undefined): Binding {
  const { size = 31, digits = 0, type = 0 } = nativeOf(typed);
  if (type <= vendorTypes || (value !== null && /e/i.test(value)))
    return ascii(sqlType.varchar, Math.max(value?.length ?? 0, 64), 0, value);
  if (value === null) return ascii(sqlType.decimal, size, digits, null);
  // The value's own precision, so that the server does any rounding and the driver none.
  const [whole = "", fraction = ""] = value.replace(/^[+-]?0*/, "").split(".");
  return ascii(sqlType.decimal, Math.max(1, whole.length + fraction.length), fraction.length, value);
}

function integerBinding(link: Link, value: number | bigint | null, wire: Wire): Binding {
  if (link.quirks.integersAsText) {
    const digits = value === null ? null : String(value);
    return value === null || (value >= -(2 ** 31) && value < 2 ** 31)
      ? ascii(sqlType.integer, 10, 0, digits)
      : decimalBinding(digits, undefined);
  }
  if (value === null)
    return wire === "bigint"
      ? fixed(cType.int64, sqlType.bigint, 19, undefined)
      : fixed(cType.int32, sqlType.integer, 10, undefined);
  if (wire !== "bigint" && value >= -(2 ** 31) && value < 2 ** 31)
    return fixed(cType.int32, sqlType.integer, 10, Int32Array.of(Number(value)));
  const big = BigInt(value);
  return BigInt.asIntN(64, big) === big
    ? fixed(cType.int64, sqlType.bigint, 19, BigInt64Array.of(big))
    : decimalBinding(String(big), undefined);
}

function timeBinding(link: Link, value: string | null, wire: Wire): Binding {
  const digits = /\.(\d+)$/.exec(value ?? "")?.[1]?.length ?? 0;
  // ODBC's TIME has no fraction, and none of its types an offset.
  if (wire === "time" && link.quirks.timeHasDate)
    return ascii(sqlType.time, 8, digits, value && `2000-01-01 ${value}`);
  const asText = link.quirks.timesAsText === true || (wire === "time" && digits > 0);
  const type = asText ? undefined : timeTypes[wire];
  return type === undefined
    ? ascii(sqlType.varchar, 40, 0, value)
    : ascii(type, value?.length ?? 19, digits, value);
}

function textBinding(link: Link, value: string | StreamedValue | null, typed: Typed | undefined): Binding {
  const { type = 0, size = 0 } = nativeOf(typed);
  const encoding = encodingFor(link, type);
  const bytes = typeof value === "string" ? encoding.encode(value) : undefined;
  const length = (bytes?.length ?? 0) / encoding.unit;
  const wide = textTypes.has(type) ? type < sqlType.longVarchar : encoding.unit > 1;
  const long = value instanceof StreamedValue || length > longestShort;
  const standard = long
    ? wide
      ? sqlType.wideLongVarchar
      : sqlType.longVarchar
    : wide
      ? sqlType.wideVarchar
      : sqlType.varchar;
  // One size for all short values lets the server keep one plan.
  const declared = long
    ? Math.max(length, size)
    : Math.max(length, Math.min(size || longestShort, longestShort));
  return {
    cType: encoding.cType,
    sqlType: type <= vendorTypes ? type : standard,
    size: declared,
    digits: 0,
    bytes,
    encoding,
  };
}

function binaryBinding(value: Uint8Array | StreamedValue | null, typed: Typed | undefined): Binding {
  const { type = 0, size = 0 } = nativeOf(typed);
  const bytes = value instanceof Uint8Array ? value : undefined;
  const long = value instanceof StreamedValue || (bytes?.length ?? 0) > longestShort;
  const standard = long ? sqlType.longVarbinary : sqlType.varbinary;
  const declared = Math.max(bytes?.length ?? 0, long ? size : longestShort);
  return {
    cType: cType.binary,
    sqlType: type <= vendorTypes ? type : standard,
    size: declared,
    digits: 0,
    bytes,
  };
}

/** `value` is encoded already. */
export function bindingOf(link: Link, value: unknown, typed: Typed | undefined): Binding {
  const wire = wireOf(typed);
  if (wire === "binary" || value instanceof Uint8Array)
    return binaryBinding(value as Uint8Array | null, typed);
  if (wire === "float" || (typeof value === "number" && !Number.isSafeInteger(value)))
    return fixed(
      cType.double,
      sqlType.double,
      15,
      value === null ? undefined : Float64Array.of(value as number),
    );
  if (wire === "boolean")
    return fixed(cType.bit, sqlType.bit, 1, value === null ? undefined : Uint8Array.of(value as number));
  if (wire === "integer" || wire === "bigint" || typeof value === "number" || typeof value === "bigint")
    return integerBinding(link, value as number | bigint | null, wire);
  if (wire === "decimal") return decimalBinding(value as string | null, typed);
  return wire === "text"
    ? textBinding(link, value as string | null, typed)
    : timeBinding(link, value as string | null, wire);
}
