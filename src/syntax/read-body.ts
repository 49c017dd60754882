import { declareParameters, reportUnmatched } from "./declare-parameters.js";
import type { Directives } from "./directives.js";
import type { Expansion } from "./foreign/pgtyped-header.js";
import { withPgtypedRules } from "./foreign/pgtyped-uses.js";
import { readEmbeds } from "./foreign/sqlc-embeds.js";
import { findMarkerUses, type MarkerUse } from "./marker-uses.js";
import { groupMarkers } from "./parameters.js";
import { readStatement } from "./parts.js";
import { problem, spanOf, type Problem } from "./problem.js";
import type { Part, Query } from "./query.js";
import { findSwitches } from "./switches.js";
import type { Token } from "./token.js";

function partOf({ token, list }: MarkerUse, parameter: number): Part {
  return list === undefined
    ? { kind: "marker", parameter, span: spanOf(token) }
    : {
        kind: "list",
        parameter,
        negated: list.negated,
        span: list.span,
        ...(list.spread && { spread: true }),
      };
}

/** Joins a query's statements with its directives. */
export function readBody(
  text: string,
  statements: readonly (readonly Token[])[],
  directives: Directives,
  expansions: ReadonlyMap<string, Expansion> | undefined,
  problems: Problem[],
): Pick<Query, "statements" | "parameters" | "choices" | "embeds"> {
  const written = statements.flatMap(findMarkerUses);
  const uses = expansions === undefined ? written : withPgtypedRules(written, expansions);
  const usedNames = new Set(uses.map((use) => use.name));
  const groups = groupMarkers(
    uses.filter((use) => !directives.choices.has(use.name ?? "")),
    problems,
  );
  const bound = declareParameters(groups, directives.parameters, problems);
  const parameters = [...bound, ...findSwitches(statements.flat(), uses)];
  const parameterIndexes = new Map(
    parameters.flatMap(({ name }, index) => (name === undefined ? [] : [[name, index] as const])),
  );
  const names = [...parameterIndexes.keys()];
  const choices = [...directives.choices.values()].filter((choice) => {
    if (!usedNames.has(choice.name)) reportUnmatched(choice, names, problems);
    return usedNames.has(choice.name);
  });

  const { embeds, texts } = readEmbeds(statements[0] ?? [], problems);
  const placed = new Map<number, Part>(texts.map((part) => [part.span.start, part]));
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
  return {
    statements: statements.map((tokens) => readStatement(tokens, context)),
    parameters,
    choices,
    embeds,
  };
}
