import type { ErrorKind, Failure } from "../core/errors.js";
import { OdbcError } from "./binding/odbc-error.js";
import type { Profile } from "./profiles.js";

const byState: readonly (readonly [RegExp, ErrorKind])[] = [
  [/^23505/, "unique"],
  [/^(?:2350[34]|23001)/, "foreignKey"],
  [/^23502/, "notNull"],
  [/^2351[34]/, "check"],
  [/^40P01/, "deadlock"],
  [/^40001/, "serialization"],
  [/^(?:HYT00|S1T00|HY008|S1008|57014|55P03)/, "timeout"],
  [/^(?:08|57P0|HYT01|40003|IM00[2-5])/, "connection"],
];

export function kindOfError({ records }: OdbcError, profile?: Profile): ErrorKind {
  for (const { sqlState, nativeCode, message } of records) {
    const rule = profile?.errors.find(
      ([, codes, pattern]) =>
        (codes.length === 0 || codes.includes(nativeCode)) && pattern?.test(message) !== false,
    );
    const kind = rule?.[0] ?? byState.find(([pattern]) => pattern.test(sqlState))?.[1];
    if (kind !== undefined) return kind;
  }
  return "other";
}

/** An error of the `odbc` package as one of ours; any other as it is. */
export function fromPackage(error: unknown): unknown {
  const records = (
    error as { odbcErrors?: { state: string; code: number; message: string }[] } | null | undefined
  )?.odbcErrors;
  if (records === undefined || records.length === 0) return error;
  return new OdbcError(
    records.map(({ state, code, message }) => ({ sqlState: state, nativeCode: code, message })),
    { cause: error },
  );
}

export function explain(thrown: unknown): Failure {
  const error = fromPackage(thrown);
  if (!(error instanceof OdbcError)) return { kind: "other", sqlState: undefined, nativeCode: undefined };
  const { sqlState, nativeCode } = error;
  // psqlODBC adds the server's DETAIL, which spells out the key or the whole row.
  const message = error.message.replace(/\n(?:DETAIL|CONTEXT): [^]*/, "");
  return { kind: error.kind ?? kindOfError(error), sqlState, nativeCode, message };
}
