import { cType, sqlType } from "./codes.js";
import { utf8, type Encoding } from "./encoding.js";
import type { Link } from "./link.js";
import type { Bytes } from "./node.js";
import type { ColumnDescription } from "./statement.js";

/** Takes the pieces of one long value. */
export interface Collector {
  /** `piece` is overwritten afterwards. */
  add(piece: Uint8Array): void | Promise<void>;
  finish(): unknown;
}

/** How a column's values are asked for and read. */
export interface Form {
  readonly cType: number;
  /** The size of the terminator that the driver adds. */
  readonly terminator: number;
  /** The size of every value, where that is fixed. */
  readonly fixed?: number;
  read(bytes: Bytes, start: number, end: number, view: DataView): unknown;
  /** Where a long value is not to be gathered in memory. */
  readonly collect?: () => Collector;
}

export function encodedForm(encoding: Encoding): Form {
  return {
    cType: encoding.cType,
    terminator: encoding.unit,
    read: (bytes, start, end) => encoding.decode(bytes, start, end),
  };
}

export const binaryForm: Form = {
  cType: cType.binary,
  terminator: 0,
  read: (bytes, start, end) => new Uint8Array(bytes.subarray(start, end)),
};

const plainTypes = new Set<number>([
  sqlType.numeric,
  sqlType.decimal,
  sqlType.integer,
  sqlType.smallint,
  sqlType.bigint,
  sqlType.tinyint,
  sqlType.float,
  sqlType.real,
  sqlType.double,
  sqlType.date,
  sqlType.time,
  sqlType.timestamp,
]);

const nationalTypes = new Set<number>([sqlType.wideChar, sqlType.wideVarchar, sqlType.wideLongVarchar]);

export function encodingFor(link: Link, type: number | undefined): Encoding {
  return type !== undefined && nationalTypes.has(type) ? link.national : link.data;
}

/** Numbers and dates are ASCII, which spares the driver a conversion. */
export function textForm(link: Link, { type }: Pick<ColumnDescription, "type">): Form {
  return encodedForm(plainTypes.has(type) ? utf8 : encodingFor(link, type));
}
