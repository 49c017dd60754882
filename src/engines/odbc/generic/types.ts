import type { SqlType } from "../../../analysis/sql-type.js";
import { sqlType } from "../../../runtime/odbc/binding/codes.js";
import type { NativeType } from "../../../runtime/odbc/contract.js";
import { exactDigits } from "../../../runtime/odbc/package/limits.js";
import type { DriverType } from "../connection.js";
import type { Profile, TypeRule } from "../profiles/profile.js";
import { odbcTypes, standardTypes } from "../profiles/standard.js";

const floatCodes: readonly number[] = [sqlType.float, sqlType.real, sqlType.double];
const sizedKinds: readonly string[] = ["text", "char", "binary"];
const units: Readonly<Record<string, number>> = { k: 2 ** 10, m: 2 ** 20, g: 2 ** 30 };

/** In lower case, without lengths and without what does not change how a value travels. */
function bareName(text: string): string {
  return text
    .toLowerCase()
    .replace(/\([^)]*\)|["[\]]|\b(?:ccsid \w+|for (?:sbcs|mixed) data|identity|unsigned|collate \w+)\b/g, " ")
    .replace(/\s+/g, " ")
    .replace(/^ ?(?:sysibm|sys) ?\./, "")
    .trim();
}

function ownRule({ types }: Profile, name: string): TypeRule | undefined {
  return Object.hasOwn(types, name) ? types[name] : undefined;
}

function build(name: string, rule: TypeRule, size: number, digits: number | undefined): SqlType {
  const isWhole = rule.wholeByScale && digits === 0 && size > 0 && size <= 18;
  const kind = isWhole ? (size <= 9 ? "integer" : "bigint") : rule.kind;
  const hasPrecision =
    rule.kind === "decimal" && name !== "decfloat" && size > 0 && digits !== undefined && digits >= 0;
  const hasFraction = ["timestamp", "time", "instant"].includes(kind) && digits !== undefined && digits > 0;
  const native = {
    // Bound as a DECIMAL of unknown scale, a value would lose its fraction.
    ...(rule.code !== undefined && (rule.kind !== "decimal" || hasPrecision) && { type: rule.code }),
    ...((hasPrecision || (sizedKinds.includes(kind) && size > 0)) && { size }),
    ...((hasPrecision || hasFraction) && { digits }),
  } satisfies NativeType;
  const large = rule.large === true || (sizedKinds.includes(kind) && size < 0);
  return { kind, name, ...(large && { large }), ...(Object.keys(native).length > 0 && { native }) };
}

/** The type of what the driver described. */
export function describedType(profile: Profile, given: DriverType, hasName = profile.typeNames): SqlType {
  const { type: code, size, digits, typeName = "" } = profile.correct?.(given) ?? given;
  const name = hasName ? bareName(typeName) : "";
  const byCode = profile.codes[code] ?? odbcTypes[code];
  const rule: TypeRule = ownRule(profile, name) ?? byCode ?? { kind: "other" };
  const bindAs = rule.code ?? (rule.kind === "other" ? undefined : code);
  // The size of a float counts bits, and says nothing of a scale.
  const scale = floatCodes.includes(code) ? undefined : digits;
  return build(
    name || (byCode?.name ?? "unknown"),
    { ...rule, ...(bindAs !== undefined && { code: bindAs }) },
    size,
    scale,
  );
}

/** The type that a directive or a declaration names, where the profile knows the name. */
export function namedType(profile: Profile, text: string): SqlType | undefined {
  const name = bareName(text);
  // CUBRID writes a collection as `SET OF INT`.
  const rule =
    ownRule(profile, name) ?? standardTypes.get(name) ?? ownRule(profile, /^(\w+) of /.exec(name)?.[1] ?? "");
  if (rule === undefined) return name.startsWith("interval ") ? { kind: "other", name } : undefined;
  const [, length, unit = "", scale] =
    /\(\s*(\d+|max)\s*([kmg]\b)?[^,)]*(?:,\s*(-?\d+))?/.exec(text.toLowerCase()) ?? [];
  const size = length === "max" ? -1 : Number(length ?? 0) * (units[unit] ?? 1);
  const digits = rule.kind === "decimal" ? Number(scale ?? 0) : length === undefined ? undefined : size;
  return build(name, rule, size, digits);
}

/** How to write a type that a catalog gives in three columns. */
export function typeText(profile: Profile, name: string, length: number, scale: number | undefined): string {
  const { kind = "other" } = namedType(profile, name) ?? {};
  const sized = (size: string): string => name.replace(/(?= FOR BIT DATA)|$/i, `(${size})`);
  if (kind === "decimal" && length > 0 && scale !== undefined && !/float/i.test(name))
    return sized(`${length},${scale}`);
  if (kind === "timestamp" && scale !== undefined && scale > 0 && /^(?:timestamp|datetime2)$/i.test(name))
    return sized(String(scale));
  if (!sizedKinds.includes(kind) || length === 0 || !/char|graphic|binary|lob|raw/i.test(name)) return name;
  return sized(length < 0 ? "MAX" : String(length));
}

/** A result column is sized when it is fetched. Only a decimal too wide for the `odbc` package keeps its size. */
export function forColumn(type: SqlType): SqlType {
  const { native, ...rest } = type;
  const { size = 0 }: NativeType = native ?? {};
  return type.kind === "decimal" && size > exactDigits ? { ...rest, native: { size } } : rest;
}
