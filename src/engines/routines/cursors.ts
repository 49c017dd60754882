import { isKeyword, unquoteString } from "../../syntax/lexer.js";
import { boundQuery } from "./declare.js";
import { dynamicSource } from "./dynamic-sql.js";
import type { Tokens } from "./grammar/steps.js";
import { followCall, returnedCursor } from "./nested-calls.js";
import {
  doubted,
  handleOf,
  send,
  sourcesOf,
  withHandle,
  withSources,
  type Path,
  type Source,
} from "./paths.js";
import { readInvocation } from "./read-call.js";
import { loneVariable, variableNamed, type Scope, type Select, type Variable } from "./scope.js";
import { findOutside, textOf } from "./tokens.js";
import type { Place } from "./walk.js";

export function isQuery([first]: Tokens): boolean {
  return first?.text === "(" || isKeyword(first, "SELECT", "WITH", "VALUES", "TABLE", "SHOW", "EXPLAIN");
}

/** The variable that follows OPEN or CLOSE. */
function subject(tokens: Tokens, scope: Scope): Variable | undefined {
  return loneVariable(scope, tokens.slice(1, tokens[2]?.text === "." ? 4 : 2));
}

function sourceFor(query: Select, statement: Tokens, { inference, scope }: Place): Source {
  const isStatic = isQuery(query.tokens) || isKeyword(query.tokens[0], "INSERT", "UPDATE", "DELETE");
  return isStatic ? inference.source(query) : dynamicSource(statement, scope);
}

export function open(tokens: Tokens, paths: readonly Path[], place: Place): readonly Path[] {
  const { scope } = place;
  const variable = subject(tokens, scope);
  if (variable === undefined) return paths;
  const link = findOutside(tokens, (token) => isKeyword(token, "FOR"));
  const query = link === -1 ? boundQuery(variable) : { tokens: tokens.slice(link + 1), scope };
  if (query === undefined) return paths;
  const sources = [sourceFor(query, tokens, place)];
  const { id, name, cursor } = variable;
  const opened = paths.map((path) => withSources(path, id, sources));
  // A set WITH RETURN TO CALLER stops at the routine that made the call.
  const reachesClient =
    cursor?.returnsTo === "client" || (cursor?.returnsTo === "caller" && !scope.frame.caller);
  return reachesClient
    ? opened.map((path) => send(withdrawn(path, id), { sources, name, cursor: id }))
    : opened;
}

function withdrawn(path: Path, id: string): Path {
  return { ...path, sent: path.sent.filter(({ cursor }) => cursor !== id) };
}

export function close(tokens: Tokens, paths: readonly Path[], { scope }: Place): readonly Path[] {
  const id = subject(tokens, scope)?.id;
  return id === undefined ? paths : paths.map((path) => withSources(withdrawn(path, id), id, []));
}

function untraced({ name }: Pick<Variable, "name">, tokens: Tokens): Source[] {
  return [
    {
      doubt: `the cursor \`${name}\` comes from \`${textOf(tokens).slice(0, 60)}\`, which cannot be followed`,
    },
  ];
}

/** `target := value`, for a cursor. */
export async function assign(
  target: Pick<Variable, "id" | "name">,
  written: Tokens,
  paths: readonly Path[],
  place: Place,
): Promise<readonly Path[]> {
  const { scope } = place;
  const { dialect, id: frame } = scope.frame;
  const value = written.at(-2)?.text === "::" ? written.slice(0, -2) : written;
  const [first] = value;
  const point = (path: Path, handle: string): Path => withHandle(path, target.id, handle);
  const other = loneVariable(scope, value);
  if (other !== undefined && (other.isCursor || paths.some((path) => sourcesOf(path, other.id).length > 0))) {
    return paths.map((path) => point(path, handleOf(path, other.id)));
  }
  // In PL/pgSQL a cursor variable holds the cursor's name.
  if (value.length === 1 && first?.kind === "string") {
    return paths.map((path) => point(path, `'${unquoteString(first, dialect)}`));
  }
  const fresh = (path: Path, sources: readonly Source[]): Path =>
    withSources(point(path, `${frame}=${first?.start ?? 0}`), target.id, sources);
  if (value.length === 1 && isKeyword(first, "NULL")) return paths.map((path) => fresh(path, []));
  if (isKeyword(first, "CURSOR") && isKeyword(value[1], "FOR")) {
    return paths.map((path) => fresh(path, [sourceFor({ tokens: value.slice(2), scope }, value, place)]));
  }
  const call = readInvocation(value, 0, dialect);
  const called = call?.next === value.length && other === undefined && (await followCall(call, paths, place));
  if (
    !called ||
    typeof called === "string" ||
    (dialect.name === "postgres" && called.frame.routine.returnsCursors !== "one")
  ) {
    return paths.map((path) => fresh(path, untraced(target, value)));
  }
  const returned = returnedCursor(called.frame);
  return called.exits.take("next").map((path) => fresh(path, sourcesOf(path, returned)));
}

/** Sends the cursor that an expression gives as the next set. */
export async function sendCursor(
  value: Tokens,
  paths: readonly Path[],
  place: Place,
): Promise<readonly Path[]> {
  const variable = loneVariable(place.scope, value);
  if (variable !== undefined) {
    return paths.map((path) => send(path, { sources: sourcesOf(path, variable.id), name: variable.name }));
  }
  const target = { id: `${place.scope.frame.id}/sent`, name: "that it returns" };
  const assigned = await assign(target, value, paths, place);
  return assigned.map((path) => send(path, { sources: sourcesOf(path, target.id) }));
}

/** IBM i's `SET RESULT SETS CURSOR a, CURSOR b` replaces the sets and their order. */
export function setResultSets(tokens: Tokens, paths: readonly Path[], { scope }: Place): readonly Path[] {
  if (scope.frame.caller && !tokens.some((token) => isKeyword(token, "CLIENT"))) return paths;
  const cursors = tokens.flatMap((token, at) =>
    isKeyword(token, "CURSOR") ? (variableNamed(scope, tokens[at + 1]) ?? []) : [],
  );
  return paths.map((path) => {
    if (tokens.some((token) => isKeyword(token, "ARRAY")))
      return doubted(path, "it returns an array as a set");
    const sent = cursors.map(({ id, name }) => ({ sources: sourcesOf(path, id), name, cursor: id }));
    return { ...path, sent, failed: false };
  });
}

/** A statement that is not understood may do anything with the cursors that it names. */
export function loseCursors(tokens: Tokens, paths: readonly Path[], { scope }: Place): readonly Path[] {
  const named = tokens.flatMap((token, at) => {
    const isPlain =
      tokens[at - 1]?.text !== "." && !isKeyword(tokens[at - 1], "OF") && tokens[at + 1]?.text !== "%";
    const variable = isPlain ? variableNamed(scope, token) : undefined;
    return variable?.isCursor && !variable.cursor ? [variable] : [];
  });
  return named.reduce(
    (current, variable) => current.map((path) => withSources(path, variable.id, untraced(variable, tokens))),
    paths,
  );
}
