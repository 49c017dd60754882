import { declareParameters, reportUnmatched } from "./declare-parameters.js";
import type { Directives } from "./directives.js";
import { findMarkerUses, type MarkerUse } from "./marker-uses.js";
import { groupMarkers } from "./parameters.js";
import { readStatement } from "./parts.js";
import { problem, spanOf, type Problem } from "./problem.js";
import type { Part, Query } from "./query.js";
import type { Token } from "./token.js";

function partOf({ token, list }: MarkerUse, parameter: number): Part {
  return list === undefined
    ? { kind: "marker", parameter, span: spanOf(token) }
    : { kind: "list", parameter, negated: list.negated, span: list.span };
}

/** Joins a query's statements with its directives. */
export function readBody(
  text: string,
  statements: readonly (readonly Token[])[],
  directives: Directives,
  problems: Problem[],
): Pick<Query, "statements" | "parameters" | "choices"> {
  const uses = statements.flatMap(findMarkerUses);
  const usedNames = new Set(uses.map((use) => use.name));
  const groups = groupMarkers(
    uses.filter((use) => !directives.choices.has(use.name ?? "")),
    problems,
  );
  const parameters = declareParameters(groups, directives.parameters, problems);
  const parameterIndexes = new Map(
    parameters.flatMap(({ name }, index) => (name === undefined ? [] : [[name, index] as const])),
  );
  const names = [...parameterIndexes.keys()];
  const choices = [...directives.choices.values()].filter((choice) => {
    if (!usedNames.has(choice.name)) reportUnmatched(choice, names, problems);
    return usedNames.has(choice.name);
  });

  const placed = new Map<number, Part>();
  groups.forEach((group, index) => {
    for (const part of group.map((use) => partOf(use, index))) placed.set(part.span.start, part);
  });
  const choiceIndexes = new Map(choices.map(({ name }, index) => [name, index]));
  for (const { name = "", mark, token } of uses) {
    const choice = choiceIndexes.get(name);
    if (choice === undefined) continue;
    placed.set(token.start, { kind: "choice", choice, span: spanOf(token) });
    if (mark !== "optional") continue;
    const hint = `remove the \`?\`, and add an option for the usual case: \`-- @choice ${name} usual: …\``;
    problems.push(
      problem("conflicting-parameter", token, `\`:${name}\` is a choice, which cannot be optional`, hint),
    );
  }
  const context = { text, placed, parameterIndexes, problems };
  return { statements: statements.map((tokens) => readStatement(tokens, context)), parameters, choices };
}
