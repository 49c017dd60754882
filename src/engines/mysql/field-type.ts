import type { FieldPacket } from "mysql2";
import type { SqlType } from "../../analysis/sql-type.js";
import { catalogType, namedType } from "./types.js";

export const unknownType: SqlType = { kind: "unknown", name: "unknown" };

/** By the protocol's type code. */
const fixedNames: Readonly<Record<number, string>> = {
  0: "decimal",
  1: "tinyint",
  2: "smallint",
  3: "int",
  4: "float",
  5: "double",
  7: "timestamp",
  8: "bigint",
  9: "mediumint",
  10: "date",
  11: "time",
  12: "datetime",
  13: "year",
  14: "date",
  16: "bit",
  242: "vector",
  245: "json",
  246: "decimal",
  255: "geometry",
};

const codes = { null: 6, firstBlob: 249, lastBlob: 252, fixedString: 254 };
const flagBits = { unsigned: 32, enum: 256, set: 2048 };
const binaryCharacterSet = 63;

function sizePrefix(characters: number): string {
  if (characters < 2 ** 8) return "tiny";
  return characters < 2 ** 16 ? "" : characters < 2 ** 24 ? "medium" : "long";
}

/** The length of text is given in bytes of utf8mb4. */
function stringName(code: number, length: number, isBinary: boolean): string {
  if (code >= codes.firstBlob && code <= codes.lastBlob) {
    return isBinary ? `${sizePrefix(length)}blob` : `${sizePrefix(length / 4)}text`;
  }
  return `${code === codes.fixedString ? "" : "var"}${isBinary ? "binary" : "char"}`;
}

/** The labels of an ENUM or a SET are not sent, so it is text here. */
export function fieldType(field: FieldPacket): SqlType {
  const { columnType: code = codes.null, columnLength: length = 0, extendedTypeName = "" } = field;
  const flags = Number(field.flags);
  if (code === codes.null) return unknownType;
  if ((flags & flagBits.enum) !== 0) return { kind: "text", name: "enum" };
  if ((flags & flagBits.set) !== 0) return { kind: "text", name: "set" };
  const name =
    field.extendedFormat === "json"
      ? "json"
      : (fixedNames[code] ?? stringName(code, length, field.characterSet === binaryCharacterSet));
  const unsigned = (flags & flagBits.unsigned) !== 0 && /int$|^decimal$/.test(name);
  return namedType(extendedTypeName) ?? namedType(name, length, unsigned) ?? { kind: "other", name };
}

/** Ten digits and a sign. */
const integerWidth = 11;

/** MySQL calls nearly every computed integer a BIGINT. It is an INT where its width and the analyser both say so. */
export function computedType(field: FieldPacket, found: SqlType | undefined): SqlType {
  const type = fieldType(field);
  const isNarrow = type.kind === "bigint" && (field.columnLength ?? Infinity) <= integerWidth;
  return isNarrow && (found?.kind === "integer" || found?.kind === "boolean") ? catalogType("int") : type;
}
