import type { Report } from "./report.js";
import type { Parameter, Query } from "../../syntax/query.js";
import type { DescribedParameter, DescribedValue } from "../description.js";
import type { ParameterShape, StatementShape } from "../statement.js";
import type { DeclaredTypes, Probe } from "./probe.js";
import { canBeReadAs } from "./type-families.js";

export interface Answer {
  readonly probe: Probe;
  readonly shape: StatementShape;
}

function usesByParameter(answers: readonly Answer[]): Map<number, ParameterShape[][]> {
  const uses = new Map<number, ParameterShape[][]>();
  for (const { probe, shape } of answers) {
    probe.slots.forEach(({ parameter, member }, slot) => {
      const use = shape.parameters[slot];
      const members = uses.get(parameter) ?? [];
      uses.set(parameter, members);
      if (use !== undefined) (members[member] ??= []).push(use);
    });
  }
  return uses;
}

function mergeUses(
  name: string,
  parameter: Parameter,
  uses: readonly ParameterShape[],
  types: DeclaredTypes,
  report: Report,
): DescribedValue {
  const declared = types.get(parameter.declared?.type ?? "");
  const typed = uses.flatMap((use) => use.type ?? []);
  const type = declared ?? typed.find((candidate) => candidate.kind !== "unknown") ?? typed[0];
  if (type === undefined) {
    const hint = `declare it under the header, as in \`-- @param ${name} INTEGER\``;
    report(
      { code: "untyped-parameter", message: `nothing says what type \`${name}\` has`, hint },
      parameter.span,
    );
    return { name, type: { kind: "unknown", name: "unknown" }, nullable: false };
  }
  const rival = declared === undefined ? typed.find((other) => !canBeReadAs(type, other)) : undefined;
  if (rival !== undefined) {
    const message = `\`${name}\` is used both as ${type.name} and as ${rival.name}`;
    report(
      { code: "conflicting-parameter", message, hint: "use two parameters, or cast one use" },
      parameter.span,
    );
  }
  const cast = uses.find((use) => use.cast !== undefined)?.cast;
  const origin = uses.find((use) => use.origin !== undefined)?.origin;
  const marked = parameter.mark === undefined ? parameter.declared?.nullable : parameter.mark === "optional";
  // Each variant's columns were typed on its own belief, so null is accepted only where all accept it.
  const nullable = marked ?? (!parameter.list && uses.every((use) => use.nullable));
  return { name, type, nullable, ...(cast !== undefined && { cast }), ...(origin && { origin }) };
}

/** One description for each parameter, from its uses in every statement and variant. */
export function mergeParameters(
  query: Query,
  answers: readonly Answer[],
  types: DeclaredTypes,
  report: Report,
): DescribedParameter[] {
  const uses = usesByParameter(answers);
  const taken = new Set(query.parameters.flatMap(({ name }) => name?.toLowerCase() ?? []));
  const lastSuffixes = new Map<string, number>();
  const freshName = (wanted: string): string => {
    let name = wanted;
    let suffix = lastSuffixes.get(wanted) ?? 1;
    while (taken.has(name.toLowerCase())) name = `${wanted}${String(++suffix)}`;
    lastSuffixes.set(wanted, suffix);
    taken.add(name.toLowerCase());
    return name;
  };
  return query.parameters.map((parameter, index): DescribedParameter => {
    const [own = [], ...others] = uses.get(index) ?? [];
    const name =
      parameter.name ??
      freshName(own.find((use) => use.name !== undefined)?.name ?? `param${String(index + 1)}`);
    // Without a marker of its own, it only switches an `@if` block on.
    if (own.length === 0)
      return { name, type: { kind: "boolean", name: "boolean" }, nullable: false, direction: "in" };
    const direction = own[0]?.direction ?? "in";
    if (direction === "out") {
      return { name, type: own[0]?.type ?? { kind: "other", name: "cursor" }, nullable: true, direction };
    }
    if (parameter.tuple === undefined)
      return { ...mergeUses(name, parameter, own, types, report), direction };
    const members = [own, ...others].map((memberUses, member) => ({
      ...mergeUses(
        parameter.tuple?.[member] ?? `member${String(member + 1)}`,
        parameter,
        memberUses,
        types,
        report,
      ),
      nullable: parameter.members?.[member]?.required === false,
    }));
    return {
      name,
      type: { kind: "other", name: "record" },
      nullable: parameter.mark === "optional",
      direction,
      members,
    };
  });
}
