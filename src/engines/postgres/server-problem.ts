import { nearest } from "../../diagnostics/suggest.js";
import { isName, type Token } from "../../syntax/lexer.js";
import type { Problem } from "../statement.js";
import type { Catalog, NameRow } from "./catalog.js";
import type { ServerError } from "./session.js";
import { catalogName, qualifiedNameAt, type QualifiedName } from "./tokens.js";

const undefinedTable = "42P01";
const undefinedColumn = "42703";
const undefinedRoutine = "42883";
const ambiguousRoutine = "42725";

/** Without a position, it is a function of any type that was given a parameter of none. */
const typeMismatch = "42804";

const declareHint = "A parameter's type can be declared under the header, as in `-- @param id INTEGER`.";

const listedSignatures = 4;

function suggest(name: string, candidates: readonly NameRow[]): string | undefined {
  const names = candidates.map((candidate) => candidate.name);
  // The name exists, so its spelling is not the fault.
  if (names.includes(name)) return undefined;
  const match = candidates[names.indexOf(nearest(name, names) ?? name)];
  return match && `did you mean \`${match.written}\`?`;
}

async function routineAdvice(catalog: Catalog, { schema, name }: QualifiedName): Promise<string | undefined> {
  const all = await catalog.routines(name);
  const reachable = all.filter((routine) =>
    schema === "" ? routine.rank !== null : routine.schema === schema,
  );
  if (reachable.length > 0) {
    const signatures = reachable.slice(0, listedSignatures).map(({ signature }) => `\`${signature}\``);
    return `the database has ${signatures.join(", ")}${reachable.length > listedSignatures ? " and more" : ""}`;
  }
  return all[0]
    ? `it is in the schema \`${all[0].schema}\``
    : suggest(name, await catalog.routineNames(schema));
}

async function advice(
  catalog: Catalog,
  error: ServerError,
  tokens: readonly Token[],
): Promise<string | undefined> {
  const at = tokens.findIndex((token) => token.start === error.offset);
  const named = qualifiedNameAt(tokens, at);
  if (named === undefined) return undefined;
  if (error.code === undefinedTable) return suggest(named.name, await catalog.relationNames(named.schema));
  if (error.code === undefinedColumn) {
    // Any name in the statement may be a table's.
    const columns = await Promise.all(
      tokens.filter(isName).map((token) => catalog.columnNames(catalogName(token))),
    );
    return suggest(named.name, columns.flat());
  }
  const isRoutine =
    [undefinedRoutine, ambiguousRoutine].includes(error.code) && tokens[named.next]?.text === "(";
  return isRoutine ? routineAdvice(catalog, named) : undefined;
}

/** `error.offset` is into the text that `tokens` come from. */
export async function serverProblem(
  catalog: Catalog,
  error: ServerError,
  tokens: readonly Token[],
): Promise<Problem> {
  const ours = await advice(catalog, error, tokens);
  // The server's hint about a column would make the same suggestion again.
  const theirs = ours !== undefined && error.code === undefinedColumn ? [] : [error.detail, error.hint];
  const parts = [ours?.replace(/[^?]$/, theirs.some(Boolean) ? "$&." : "$&"), ...theirs];
  const needsTypes =
    tokens.some(({ kind }) => kind === "marker") &&
    (error.code === ambiguousRoutine || (error.code === typeMismatch && error.offset === undefined));
  const hint = [...parts, needsTypes && declareHint].filter(Boolean).join(" ") || undefined;
  // An error at the end of the input has no token of its own.
  const start = error.offset === undefined ? undefined : Math.min(error.offset, tokens.at(-1)?.start ?? 0);
  return {
    code: "sql-error",
    message: error.message,
    hint,
    span: start === undefined ? undefined : { start, end: start },
  };
}
