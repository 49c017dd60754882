import type { AnalysedParameter, InputParameter } from "./analysis.js";
import type { ColumnOrigin, SqlType } from "./sql-type.js";
import type { Value } from "./value.js";

/** How much a use says of a type, from least to most. */
const strengths = ["guess", "constant", "computed", "column", "stored"] as const;

export type Strength = (typeof strengths)[number];

export interface Expectation {
  readonly type?: SqlType | undefined;
  readonly name?: string | undefined;
  readonly origin?: ColumnOrigin | undefined;
}

type NullUse = "tested" | "allowed" | "refused" | "compared";

interface Uses {
  strength: number;
  type?: SqlType;
  origin?: ColumnOrigin | undefined;
  name?: string | undefined;
  readonly nulls: Set<NullUse>;
}

/** A caller may pass any value of the type, whatever is known of the value that it meets. */
function general(type: SqlType): SqlType {
  if (type.kind === "array") return { ...type, element: general(type.element), nullableElements: true };
  if (type.kind !== "json") return type;
  const { shape: _shape, ...plain } = type;
  return plain;
}

/** Gathers what the places of a statement's parameters say of them. */
export class ParameterUses {
  private readonly uses = new Map<number, Uses>();

  private of(index: number): Uses {
    const uses = this.uses.get(index) ?? { strength: -1, nulls: new Set() };
    this.uses.set(index, uses);
    return uses;
  }

  expect(value: Value, { type, name, origin }: Expectation, strength: Strength): void {
    for (const index of value.mentions) this.of(index).name ??= name;
    for (const index of value.follows) {
      const uses = this.of(index);
      // A column without a type is still where the value goes.
      if (uses.type === undefined) uses.origin ??= origin;
      if (type === undefined || type.kind === "unknown" || strengths.indexOf(strength) <= uses.strength)
        continue;
      uses.strength = strengths.indexOf(strength);
      uses.type = general(type);
      uses.origin = origin;
    }
  }

  /** `value` is compared with `other`, or stands in its place. */
  meet(value: Value, other: Value): void {
    if (value.follows.length + value.mentions.length === 0) return;
    const isLoose = other.constant !== undefined || other.follows.length > 0;
    this.expect(value, other, other.origin === undefined ? (isLoose ? "constant" : "computed") : "column");
  }

  note(value: Value, use: NullUse): void {
    for (const index of value.carries) this.of(index).nulls.add(use);
  }

  conclude(input: InputParameter, index: number): AnalysedParameter {
    const { type: found, name, origin, nulls } = this.of(index);
    const isAllowed = nulls.has("allowed") && !nulls.has("refused");
    const nullable = input.nullable ?? (!input.list && (nulls.has("tested") || isAllowed));
    const type = input.type ?? found;
    return {
      name,
      type,
      nullable,
      // An override for the column would not fit a parameter of another type.
      origin: isAlike(type, found) ? origin : undefined,
      nullCompared: nullable && nulls.has("compared") && !nulls.has("tested"),
    };
  }
}

function isAlike(first: SqlType | undefined, second: SqlType | undefined): boolean {
  const kindOf = (type: SqlType | undefined): string | undefined =>
    type?.kind === "char" ? "text" : type?.kind;
  return kindOf(first) === kindOf(second);
}
