import type { MarkerUse } from "./marker-uses.js";
import { problem, spanOf, type Problem } from "./problem.js";
import type { Parameter } from "./query.js";

/** The uses of one parameter, in the order of the text. */
export type Uses = [MarkerUse, ...MarkerUse[]];

function styleOf(use: MarkerUse): string {
  return use.name !== undefined ? "named" : use.number !== undefined ? "numbered" : "positional";
}

/** sqlc lets its names stand among positional markers. SQLite's own `@name` is one of them. */
function isSqlcName({ token }: MarkerUse): boolean {
  return token.macro !== undefined || token.text.startsWith("@");
}

function mixedMarkers(uses: readonly MarkerUse[]): Problem | undefined {
  const [first, ...others] = uses.filter((use) => !use.returnValue && !isSqlcName(use));
  const other = first && others.find((use) => styleOf(use) !== styleOf(first));
  if (first === undefined || other === undefined) return undefined;
  const message = `\`${other.token.text}\` and \`${first.token.text}\` are different styles of marker`;
  return problem(
    "mixed-markers",
    other.token,
    message,
    "keep to one style in a query: write every marker as `:name`",
  );
}

function markerGap(numbered: readonly Uses[]): Problem | undefined {
  const index = numbered.findIndex(([use], at) => use.number !== at + 1);
  const token = numbered[index]?.[0].token;
  if (token === undefined) return undefined;
  const wanted = `${token.text.charAt(0)}${index + 1}`;
  const hint = "number the markers from 1 without a gap, or write them as `:name`";
  return problem("marker-gap", token, `\`${token.text}\` is used where \`${wanted}\` comes next`, hint);
}

function conflicts(uses: Uses): Problem | undefined {
  const [first] = uses;
  const subject = `\`:${first.name}\``;
  const shape = ({ list }: MarkerUse): string =>
    list === undefined
      ? "a single value"
      : list.tuple === undefined
        ? "a list"
        : `a list of ${list.tuple.length} columns`;
  const misfit = uses.find((use) => shape(use) !== shape(first));
  if (misfit !== undefined) {
    const hint = `alone in \`IN (…)\` a parameter is an array: use two names, or for an optional list write \`/* @if ${first.name} */ … /* @end */\``;
    return problem(
      "conflicting-parameter",
      misfit.token,
      `${subject} is ${shape(misfit)} here, but ${shape(first)} before`,
      hint,
    );
  }
  if (first.token.macro?.list === true && first.list === undefined) {
    return problem(
      "conflicting-parameter",
      first.token,
      "a slice must stand alone in `IN (…)`",
      `write \`IN (${first.token.text})\``,
    );
  }
  const mark = uses.find((use) => use.mark !== undefined)?.mark;
  const opposed = uses.find((use) => use.mark !== undefined && use.mark !== mark);
  const message = `${subject} is marked both optional and required`;
  return (
    opposed &&
    problem(
      "conflicting-parameter",
      opposed.token,
      message,
      "keep either `?` or `!`; one marked use is enough",
    )
  );
}

/** Groups markers by the parameter that they stand for, in the order of `Query.parameters`. */
export function groupMarkers(uses: readonly MarkerUse[], problems: Problem[]): Uses[] {
  const byKey = new Map<unknown, Uses>();
  for (const use of uses) {
    const key = use.name ?? use.number ?? use;
    const earlier = byKey.get(key);
    if (earlier === undefined) byKey.set(key, [use]);
    else earlier.push(use);
  }
  const groups = [...byKey.values()].sort(([a], [b]) => (a.number ?? Infinity) - (b.number ?? Infinity) || 0);
  // sqlc gives the numbers that are left to the names.
  const hasSqlcNames = uses.some(isSqlcName);
  const misnumbered =
    mixedMarkers(uses) ??
    (hasSqlcNames ? undefined : markerGap(groups.filter(([use]) => use.number !== undefined)));
  for (const found of [misnumbered, ...groups.map(conflicts)]) if (found !== undefined) problems.push(found);
  return groups;
}

export function parameterOf(uses: Uses): Parameter {
  const [{ name, token, list }] = uses;
  const mark = uses.find((use) => use.mark !== undefined)?.mark;
  return {
    name,
    span: spanOf(token),
    mark,
    list: list?.spread?.many ?? list !== undefined,
    tuple: list?.tuple,
    ...(list?.spread?.members && { members: list.spread.members }),
    declared: undefined,
  };
}
