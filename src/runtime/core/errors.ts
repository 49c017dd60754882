export type ErrorKind =
  | "unique"
  | "foreignKey"
  | "notNull"
  | "check"
  | "deadlock"
  | "serialization"
  | "timeout"
  | "connection"
  | "other";

/** A driver's error in neutral terms. */
export interface Failure {
  readonly kind: ErrorKind;
  readonly sqlState: string | undefined;
  readonly nativeCode: string | number | undefined;
  /** To show in place of the driver's own, which quotes a value. */
  readonly message?: string;
}

/** The database, or the way to it, failed. The driver's own error is the `cause`. */
export class QueryError extends Error implements Failure {
  override readonly name = "QueryError";
  /** The generated function's name. */
  readonly query: string;
  readonly kind: ErrorKind;
  readonly sqlState: string | undefined;
  readonly nativeCode: string | number | undefined;

  constructor(query: string, message: string, failure: Failure, cause: unknown) {
    super(`${query}: ${message}`, { cause });
    this.query = query;
    this.kind = failure.kind;
    this.sqlState = failure.sqlState;
    this.nativeCode = failure.nativeCode;
  }
}

/** An argument is missing or not valid. The statement was not sent. */
export class ParameterError extends TypeError {
  override readonly name = "ParameterError";
  readonly query: string;
  readonly parameter: string;
  readonly problem: string;

  constructor(query: string, parameter: string, problem: string, options?: { cause: unknown }) {
    super(`${query}: parameter "${parameter}" ${problem}`, options);
    this.query = query;
    this.parameter = parameter;
    this.problem = problem;
  }
}

export type ResultProblem = "noRows" | "tooManyRows" | "shape" | "value" | "duplicateKey";

/** The statement ran, but what came back is not what the function's type promises. */
export class ResultError extends Error {
  override readonly name = "ResultError";
  readonly query: string;
  readonly problem: ResultProblem;

  constructor(query: string, problem: ResultProblem, message: string, options?: { cause: unknown }) {
    super(`${query}: ${message}`, options);
    this.query = query;
    this.problem = problem;
  }
}

export function messageOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  // Node reports a refused connection to a name with several addresses as an aggregate without a message.
  return error instanceof AggregateError && error.message === "" ? messageOf(error.errors[0]) : error.message;
}
