import { messageOf, type ErrorKind, type Failure } from "../core/errors.js";

interface DriverError {
  readonly errno?: unknown;
  readonly code?: unknown;
  readonly sqlState?: unknown;
  readonly fatal?: unknown;
  readonly syscall?: unknown;
}

/** By error number, since nearly every broken constraint has the SQLSTATE 23000. */
const numbers: Readonly<Partial<Record<ErrorKind, readonly number[]>>> = {
  unique: [1022, 1062, 1169, 1586, 1859],
  foreignKey: [1216, 1217, 1451, 1452, 1701],
  // 1364 and 1423: no value was given for a column without a default.
  notNull: [1048, 1263, 1364, 1423],
  // MySQL's, MariaDB's, and a view's CHECK OPTION.
  check: [3819, 4025, 1369],
  deadlock: [1213, 1614],
  // MariaDB's snapshot isolation, and a conflict in MySQL's Group Replication.
  serialization: [1020, 3101],
  // A lock wait, a KILL QUERY, and each server's limit on a statement's time; NOWAIT on MySQL.
  timeout: [1205, 1317, 1969, 3024, 3572],
  connection: [1040, 1045, 1053, 1129, 1130, 1152, 1153, 1203, 1927, 3169, 4031],
};

const kinds = new Map(
  Object.entries(numbers).flatMap(([kind, list]) => list.map((number) => [number, kind as ErrorKind])),
);

const poolFailure = /^POOL_|^PROTOCOL_|Pool is closed|closed state|No connections available|Queue limit/;

/** The server quotes a value as it sees it, which is often not as it was bound. */
const quotedValue =
  /(?<=^Duplicate entry )'.*'(?= for key )|(?<=\bvalue:? )'.*'(?= for (?:column|function) |$)|(?<=to the value of )'.*'/s;

export function withoutValue(message: string): string {
  return message.replace(quotedValue, "'…'");
}

/** The server's number for an error; undefined for one of the driver or the network. */
export function errorNumber(error: unknown): number | undefined {
  const { errno, sqlState } = (error ?? {}) as DriverError;
  return typeof errno === "number" && typeof sqlState === "string" ? errno : undefined;
}

export function explain(error: unknown): Failure {
  const { code, fatal, syscall, sqlState: state } = (error ?? {}) as DriverError;
  const sqlState = typeof state === "string" && state !== "" ? state : undefined;
  const nativeCode = errorNumber(error) ?? (typeof code === "string" ? code : undefined);
  const message = withoutValue(messageOf(error));
  const isLost =
    fatal === true ||
    syscall !== undefined ||
    (typeof nativeCode !== "number" && (poolFailure.test(nativeCode ?? "") || poolFailure.test(message)));
  const kind = isLost ? "connection" : (kinds.get(Number(nativeCode)) ?? "other");
  return { kind, sqlState, nativeCode, message };
}
