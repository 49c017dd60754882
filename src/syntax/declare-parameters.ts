import { didYouMean } from "../diagnostics/suggest.js";
import type { TargetedDirective } from "./directives.js";
import { parameterOf, type Uses } from "./parameters.js";
import { problem, type Problem } from "./problem.js";
import type { Named, Parameter } from "./query.js";

/** Looking for a near miss costs a pass over all names, so it is done only for as many as anyone would read. */
const mostSuggestions = 100;

/** Reports a directive that names nothing: an error where it looks like a slip, else a warning. */
export function reportUnmatched(target: Named, names: readonly string[], problems: Problem[]): void {
  const suggestion = problems.length < mostSuggestions ? didYouMean(target.name, names) : undefined;
  const message = `the query has no parameter \`${target.name}\``;
  const code = suggestion === undefined ? "unused-directive" : "unknown-parameter";
  problems.push(
    problem(
      code,
      target.span,
      message,
      suggestion ?? "remove the directive, or use the parameter in the statement",
    ),
  );
}

function isPosition({ target }: TargetedDirective): boolean {
  return /^\d/.test(target.name);
}

function looseName(name: string | undefined): string | undefined {
  return name?.replaceAll("_", "").toLowerCase();
}

/** Gives `?` and `$n` markers to named directives in order. Where some are left over, `limit` goes to `LIMIT ?`. */
function placeByOrder(
  named: readonly TargetedDirective[],
  groups: readonly Uses[],
  taken: ReadonlySet<number | undefined>,
): Map<TargetedDirective, number> {
  const places = new Map<TargetedDirective, number>();
  let free = groups.map(([use], index) => ({ use, index })).filter(({ index }) => !taken.has(index));
  if (named.length < free.length) {
    const byName = new Map(named.map((entry) => [looseName(entry.target.name), entry]));
    free = free.filter(({ use, index }) => {
      const entry = byName.get(looseName(use.context));
      if (entry === undefined || places.has(entry)) return !use.returnValue;
      places.set(entry, index);
      return false;
    });
  }
  named
    .filter((entry) => !places.has(entry))
    .forEach((entry, at) => {
      const place = free[at];
      if (place !== undefined) places.set(entry, place.index);
    });
  return places;
}

/** The query's parameters, each with its `@param`, `@out` or `@inout`. */
export function declareParameters(
  groups: readonly Uses[],
  directives: readonly TargetedDirective[],
  problems: Problem[],
): Parameter[] {
  const parameters = groups.map(parameterOf);
  if (directives.length === 0) return parameters;
  const indexes = new Map(
    parameters.flatMap(({ name }, index) => (name === undefined ? [] : [[name, index] as const])),
  );
  const names = [...indexes.keys()];
  const positionOf = ({ target }: TargetedDirective): number => Number(target.name) - 1;
  const named = names.length === 0 ? directives.filter((entry) => !isPosition(entry)) : [];
  const places = placeByOrder(named, groups, new Set(directives.filter(isPosition).map(positionOf)));
  for (const entry of directives) {
    const { target, directive } = entry;
    const index = isPosition(entry)
      ? positionOf(entry)
      : (places.get(entry) ?? indexes.get(target.name) ?? -1);
    const parameter = parameters[index];
    if (parameter === undefined || (isPosition(entry) && parameter.name !== undefined)) {
      reportUnmatched(target, isPosition(entry) ? [] : names, problems);
      continue;
    }
    if (parameter.mark !== undefined && directive.nullable === (parameter.mark === "required")) {
      const message = `\`:${target.name}\` is marked ${parameter.mark}, but declared ${directive.nullable ? "NULL" : "NOT NULL"}`;
      problems.push(
        problem("conflicting-parameter", directive.span, message, "keep either the mark or the declaration"),
      );
    }
    parameters[index] = {
      ...parameter,
      name: isPosition(entry) ? undefined : target.name,
      declared: directive,
    };
  }
  return parameters;
}
