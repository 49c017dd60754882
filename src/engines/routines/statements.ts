import { isKeyword, isName, keywordOf, type Token } from "../../syntax/lexer.js";
import { withCreatedTable } from "./created-tables.js";
import { assign, close, isQuery, loseCursors, open, sendCursor, setResultSets } from "./cursors.js";
import { boundQuery } from "./declare.js";
import { dynamicDoubt, dynamicSource, seemsQuiet } from "./dynamic-sql.js";
import { isWarningState } from "./grammar/declarations.js";
import type { Tokens } from "./grammar/steps.js";
import { followCall, returnedCursor } from "./nested-calls.js";
import { doubted, send, sourcesOf, type Path } from "./paths.js";
import { readCallTokens, readInvocation, type WrittenCall } from "./read-call.js";
import { bindingsOf, keyIn, loneVariable, variableNamed, type Scope } from "./scope.js";
import { sendsRows } from "./sent-rows.js";
import { findOutside, splitList, tokensOf } from "./tokens.js";
import { Exits, type Place } from "./walk.js";

/** Vendors' routines that return no set, and whose source a catalog does not show. */
const quietPackages = /^(?:DBMS_|UTL_|APEX_|OWA_|HTP$)/i;
const quietRoutines =
  /^(?:sp_(?:getapplock|releaseapplock|set_session_context|rename|send_dbmail|xml_\w+)|QCMDEXC)$/i;
const plainWords = ["NULL", "COMMIT", "ROLLBACK"];

function next(paths: readonly Path[]): Exits {
  return new Exits().add("next", paths);
}

/** Whether the statement ends in an error. Undefined for one that raises nothing. */
function raises(tokens: Tokens, scope: Scope): boolean | "perhaps" | undefined {
  const [first, second] = tokens;
  const word = keywordOf(first);
  if (word === "THROW" || word === "RAISE_APPLICATION_ERROR") return true;
  if (word === "RAISE")
    return (
      !isKeyword(second, "NOTICE", "WARNING", "INFO", "LOG", "DEBUG") ||
      scope.frame.dialect.name !== "postgres"
    );
  if (word === "SIGNAL" || word === "RESIGNAL") {
    const isNamedWarning =
      second !== undefined && bindingsOf(scope, keyIn(scope, second))[0]?.kind === "warning";
    return !isNamedWarning && !isWarningState(tokens[isKeyword(tokens[2], "VALUE") ? 3 : 2]);
  }
  if (word !== "RAISERROR") return undefined;
  const severity = splitList(tokens.slice(2))[1]?.[0];
  return severity?.kind === "number" ? Number(severity.text) > 10 : "perhaps";
}

async function runReturn(tokens: Tokens, paths: readonly Path[], place: Place): Promise<Exits> {
  const { frame } = place.scope;
  const value = tokens.slice(1);
  if (frame.dialect.name === "postgres" && isKeyword(value[0], "NEXT", "QUERY")) {
    if (frame.routine.returnsCursors !== "many") return next(paths);
    if (isKeyword(value[0], "QUERY"))
      return next(paths.map((path) => doubted(path, "its cursors come from RETURN QUERY")));
    if (value.length > 1) return next(await sendCursor(value.slice(1), paths, place));
    let sent = paths;
    for (const [at, { cursor, direction }] of frame.routine.parameters.entries()) {
      if (cursor && direction !== "in")
        sent = await sendCursor(tokensOf(`$${at + 1}`, frame.dialect), sent, place);
    }
    return next(sent);
  }
  // A nested function is followed only for its cursor, which a subprogram does not announce.
  const givesCursor =
    value.length > 0 &&
    (frame.routine.returnsCursors === "one" || (frame.caller && frame.dialect.blocks === "plsql"));
  const target = { id: returnedCursor(frame), name: "that it returns" };
  return new Exits().add("return", givesCursor ? await assign(target, value, paths, place) : paths);
}

async function runCall(
  call: WrittenCall,
  tokens: Tokens,
  paths: readonly Path[],
  place: Place,
): Promise<Exits> {
  const { scope } = place;
  const { dialect } = scope.frame;
  if (/^DBMS_SQL$/i.test(call.schema) && /^RETURN_RESULT$/i.test(call.name)) {
    const [cursor, toClient] = call.arguments.toSorted(
      (a, b) => Number(b.name === "RC") - Number(a.name === "RC"),
    );
    const staysInside = scope.frame.caller !== undefined && isKeyword(toClient?.tokens[0], "FALSE");
    return next(staysInside ? paths : await sendCursor(cursor?.tokens ?? [], paths, place));
  }
  if (/^sp_executesql$/i.test(call.name)) return runDynamic(tokens, paths, scope);
  if (quietPackages.test(call.schema) || quietRoutines.test(call.name)) return next(paths);
  // PostgreSQL has no sets but cursors.
  const onlyCursors = dialect.name === "postgres";
  const passesCursor = call.arguments.some((one) =>
    one.tokens.some((token) => variableNamed(scope, token)?.isCursor),
  );
  if (onlyCursors && !passesCursor) return next(paths);
  const called = await followCall(call, paths, place);
  if (typeof called !== "string") return called.exits;
  const lost = loseCursors(tokens, paths, place);
  return next(onlyCursors ? lost : lost.map((path) => doubted(path, called)));
}

function runDynamic(tokens: Tokens, paths: readonly Path[], scope: Scope): Exits {
  const sources = [dynamicSource(tokens, scope)];
  const sent = seemsQuiet(tokens, scope) ? paths : paths.map((path) => send(path, { sources }));
  return next(sent.map((path) => doubted(path, dynamicDoubt(scope))));
}

function callIn(tokens: Tokens, scope: Scope): WrittenCall | undefined {
  const { dialect } = scope.frame;
  const [first] = tokens;
  if (isKeyword(first, "CALL") || dialect.blocks === "tsql") return readCallTokens(tokens, dialect);
  const isPerform = dialect.name === "postgres" && isKeyword(first, "PERFORM");
  if (!isPerform && (dialect.name === "postgres" || !isName(first) || variableNamed(scope, first)))
    return undefined;
  const call = readInvocation(tokens, isPerform ? 1 : 0, dialect);
  const isStatement = isKeyword(first, ...plainWords, "SELECT", "VALUES", "DO");
  return call?.next === tokens.length && !isStatement ? call : undefined;
}

/** `v := value`, `SET v = value`, and `SELECT value INTO v` without a FROM. */
function assignmentIn(tokens: Tokens): { readonly target: Tokens; readonly value: Tokens } | undefined {
  const into = isKeyword(tokens[0], "SELECT") ? findOutside(tokens, (token) => isKeyword(token, "INTO")) : -1;
  if (into !== -1) return { target: tokens.slice(into + 1), value: tokens.slice(1, into) };
  const sign = findOutside(tokens, ({ text }) => text === ":=" || text === "=");
  if (sign === -1) return undefined;
  return { target: tokens.slice(isKeyword(tokens[0], "SET") ? 1 : 0, sign), value: tokens.slice(sign + 1) };
}

/** Notes where a record gets its fields from. */
function noteRecord(tokens: Tokens, scope: Scope): void {
  const into = findOutside(
    tokens,
    (token, at) => isKeyword(token, "INTO") && !isKeyword(tokens[at - 1], "INSERT"),
  );
  if (into === -1) {
    if (tokens[1]?.text === ":=" || tokens[1]?.text === "=")
      variableNamed(scope, tokens[0])?.rows.push(undefined);
    return;
  }
  const at = into + (isKeyword(tokens[into + 1], "STRICT") ? 2 : 1);
  const rest = tokens.filter((_, index) => index < into || index > at);
  const cursor = isKeyword(tokens[0], "FETCH") ? variableNamed(scope, tokens[into - 1]) : undefined;
  const hasRows = isQuery(rest) || isKeyword(rest[0], "INSERT", "UPDATE", "DELETE");
  variableNamed(scope, tokens[at])?.rows.push(
    hasRows ? { tokens: rest, scope } : cursor && boundQuery(cursor),
  );
}

/** Statements that may send a set which no prepare describes. */
function isOpaque(tokens: Tokens, isTransact: boolean): boolean {
  const has = (...words: string[]): boolean => tokens.some((token: Token) => isKeyword(token, ...words));
  const word = keywordOf(tokens[0]);
  if (isTransact)
    return (
      ["DBCC", "READTEXT", "RECEIVE"].includes(word) ||
      (word === "FETCH" && !has("INTO")) ||
      (word.startsWith("EXEC") && has("SETS"))
    );
  return word === "SUSPEND" || (word === "HANDLER" && has("READ")) || (word === "XA" && has("RECOVER"));
}

/** What one simple statement does to the paths that reach it. */
export async function runStatement(tokens: Tokens, paths: readonly Path[], place: Place): Promise<Exits> {
  const { scope, inference } = place;
  const { dialect } = scope.frame;
  const assignment = assignmentIn(tokens);
  const target = assignment && loneVariable(scope, assignment.target);
  noteRecord(tokens, scope);
  if (assignment && target) {
    const other = loneVariable(scope, assignment.value);
    const isOpen = other !== undefined && paths.some((path) => sourcesOf(path, other.id).length > 0);
    return next(
      target.isCursor || isOpen
        ? await assign(target, assignment.value, paths, place)
        : loseCursors(assignment.value, paths, place),
    );
  }

  const raised = raises(tokens, scope);
  if (raised === false) return next(paths);
  if (raised !== undefined) {
    const goesOn = raised === "perhaps" || place.resumes;
    return next(goesOn ? paths.map((path) => ({ ...path, failed: true })) : []).add("raise", paths);
  }
  const word = keywordOf(tokens[0]);
  if (word === "RETURN") return runReturn(tokens, paths, place);
  if (word === "OPEN") return next(open(tokens, paths, place));
  if (word === "CLOSE") return next(close(tokens, paths, place));
  if (word === "SET" && isKeyword(tokens[1], "RESULT")) return next(setResultSets(tokens, paths, place));
  if (word === "SET" && isKeyword(tokens[1], "STATEMENT")) {
    const link = findOutside(tokens, (token) => isKeyword(token, "FOR"));
    if (link !== -1) return runStatement(tokens.slice(link + 1), paths, place);
  }
  if (isOpaque(tokens, dialect.blocks === "tsql")) {
    return next(paths.map((path) => doubted(path, `its ${word} statement may return rows`)));
  }
  const call = callIn(tokens, scope);
  if (call !== undefined) return runCall(call, tokens, paths, place);

  inference.tables = withCreatedTable(inference.tables, { tokens, scope }, !place.conditional);
  if (["mysql", "sqlserver", "standard"].includes(dialect.name)) {
    if (word.startsWith("EXEC") && !isKeyword(tokens[1], "AS")) return runDynamic(tokens, paths, scope);
    if (!sendsRows(tokens, dialect)) return next(paths);
    const sources = [inference.source({ tokens, scope })];
    return next(paths.map((path) => send(path, { sources })));
  }
  return next(word === "FETCH" || word === "MOVE" ? paths : loseCursors(tokens, paths, place));
}
