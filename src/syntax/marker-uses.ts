import type { Span } from "../diagnostics/source.js";
import { readConditionComment } from "./condition-comment.js";
import type { Expansion } from "./foreign/pgtyped-header.js";
import { expectsOperand } from "./operand-position.js";
import { spanOf } from "./problem.js";
import { sitesOf, type Site } from "./sites.js";
import { isKeyword, isName, isSignificant, readMarker, unquoteIdentifier, type Token } from "./token.js";

export interface ListUse {
  /** From `NOT` or `IN` to the closing bracket. */
  readonly span: Span;
  readonly negated: boolean;
  readonly tuple: readonly (string | undefined)[] | undefined;
  /** The span is only the marker's. */
  readonly spread?: Expansion;
}

/** One marker in a statement. */
export interface MarkerUse extends ReturnType<typeof readMarker> {
  readonly token: Token;
  readonly list: ListUse | undefined;
  /** What it would be as a list, where it follows IN without brackets. */
  readonly bareList: ListUse | undefined;
  /** It is the `?` of `{? = call …}`. */
  readonly returnValue: boolean;
  /** The word that it is compared with or follows: `id = ?`, `LIMIT ?`. */
  readonly context: string | undefined;
}

/** The name of the member between two separators, where that is `x`, `t.x` or `s.t.x`. */
function memberName(sites: readonly Site[], opening: number, closing: number): string | undefined {
  const last = sites[closing - 1]?.token;
  if (last === undefined || closing - opening > 6 || (closing - opening) % 2 === 1) return undefined;
  const isPath = sites
    .slice(opening + 1, closing)
    .every(({ token }, at) => (at % 2 === 0 ? isName(token) : token.text === "."));
  return isPath ? unquoteIdentifier(last) : undefined;
}

function tupleEndingAt(sites: readonly Site[], closing: number): ListUse["tuple"] {
  const site = sites[closing];
  if (site?.token.text !== ")" || site.group.query) return undefined;
  const { callee, separators } = site.group;
  const opening = sites[separators[0] ?? -1];
  if (opening?.token.text !== "(" || separators.length < 2) return undefined;
  const isCall =
    isName(opening.previous) && callee !== "ROW" && !expectsOperand(opening.previous, opening.beforeThat);
  return isCall
    ? undefined
    : separators.map((from, at) => memberName(sites, from, separators[at + 1] ?? closing));
}

function listAt(sites: readonly Site[], index: number): ListUse | undefined {
  const keyword = sites[index - 2];
  const closing = sites[index + 1]?.token;
  if (keyword?.next?.text !== "(" || !isKeyword(keyword.token, "IN") || closing?.text !== ")")
    return undefined;
  if (keyword.group.callee === "POSITION") return undefined;
  const negation = isKeyword(keyword.previous, "NOT") ? keyword.previous : undefined;
  return {
    span: spanOf(negation ?? keyword.token, closing),
    negated: negation !== undefined,
    tuple: tupleEndingAt(sites, index - (negation === undefined ? 3 : 4)),
  };
}

function bareListAt({ token, previous, beforeThat }: Site): ListUse | undefined {
  if (previous === undefined || !isKeyword(previous, "IN")) return undefined;
  const negation = isKeyword(beforeThat, "NOT") ? beforeThat : undefined;
  return { span: spanOf(negation ?? previous, token), negated: negation !== undefined, tuple: undefined };
}

export function findMarkerUses(statement: readonly Token[]): MarkerUse[] {
  // `@if` and `@end` stay in, so that a list never reaches across the edge of a block.
  const sites = sitesOf(
    statement.filter((token) => isSignificant(token) || readConditionComment(token) !== undefined),
  );
  const uses: MarkerUse[] = [];
  sites.forEach(({ token, previous, beforeThat, next }, index) => {
    if (token.kind !== "marker") return;
    const { name, number, mark } = readMarker(token);
    const neighbour = previous?.kind === "operator" || isKeyword(previous, "LIKE") ? beforeThat : previous;
    uses.push({
      name,
      number,
      mark,
      token,
      list: name === undefined || token.macro?.list === false ? undefined : listAt(sites, index),
      bareList: bareListAt(sites[index] as Site),
      returnValue: token.text === "?" && previous?.text === "{" && next?.text === "=",
      context: neighbour !== undefined && isName(neighbour) ? unquoteIdentifier(neighbour) : undefined,
    });
  });
  return uses;
}
