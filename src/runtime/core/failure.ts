import { messageOf, ParameterError, QueryError, ResultError, type Failure } from "./errors.js";

const quotedText = /'([^']*)'|"([^"]*)"/g;
const shortestUnquoted = 6;

/** Servers quote the offending value, whole or cut short. The message goes to logs; the `cause` keeps it. */
function withoutValues(message: string, values: readonly unknown[]): string {
  const texts = values
    .map((value) => (value as object | null | undefined)?.valueOf())
    .filter((value) => typeof value === "string" || typeof value === "number" || typeof value === "bigint")
    .map(String);
  let result = message;
  for (const text of texts) if (text.length >= shortestUnquoted) result = result.replaceAll(text, "…");
  return result.replace(quotedText, (whole, single: string | undefined, double: string | undefined) => {
    const inner = (single ?? double ?? "").replace(/\.\.\.$/, "");
    // MySQL joins the values of a composite key with hyphens.
    const pieces = [inner, ...inner.split("-")];
    const isValue = (text: string): boolean =>
      pieces.includes(text) || (inner.length >= shortestUnquoted && text.includes(inner));
    return inner !== "" && texts.some(isValue) ? `${whole.charAt(0)}…${whole.charAt(0)}` : whole;
  });
}

/** Wraps what a driver threw. The runtime's own errors pass through. */
export function toQueryError(
  query: string,
  error: unknown,
  explain: (error: unknown) => Failure,
  values: readonly unknown[] = [],
): Error {
  if (error instanceof QueryError || error instanceof ParameterError || error instanceof ResultError)
    return error;
  const failure = explain(error);
  return new QueryError(query, withoutValues(failure.message ?? messageOf(error), values), failure, error);
}
