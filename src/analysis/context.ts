import type { InputParameter } from "./analysis.js";
import type { Facts } from "./facts/facts.js";
import { atom, never, type Formula } from "./logic/formula.js";
import { ParameterUses } from "./parameter-uses.js";
import type { Schema } from "./schema.js";
import { newId, newValue, type Value } from "./value.js";

/** What is the same wherever one expression is written twice. */
export interface Identity {
  readonly id: number;
  readonly holds: Formula;
  /** For whatever else its rule cannot know. */
  readonly unsure: Formula;
}

const maxDepth = 600;
const maxSteps = 2_000_000;

export function newIdentity(): Identity {
  return { id: newId(), holds: atom(), unsure: atom() };
}

/** The state of one pass over one statement. */
export class Context {
  readonly facts: Facts;
  readonly schema: Schema;
  readonly inputs: readonly InputParameter[];
  readonly parameters: readonly Value[];
  readonly uses: ParameterUses;
  nullableNotIn = false;
  /** The statement does something that the rules do not follow, so nothing is proven of it. */
  doubted = false;
  private readonly identities = new Map<string, Identity>();
  private depth = 0;
  private steps = 0;

  constructor(facts: Facts, schema: Schema, inputs: readonly InputParameter[]) {
    this.facts = facts;
    this.schema = schema;
    this.inputs = inputs;
    this.uses = new ParameterUses();
    this.parameters = inputs.map(({ type, nullable }, index) => {
      const mayBeEmpty = facts.emptyStringIsNull && ["text", "char", "binary"].includes(type?.kind ?? "text");
      const isNull = nullable === true || mayBeEmpty ? atom() : never;
      return newValue({ type, isNull, follows: [index], carries: [index], mentions: [index] });
    });
  }

  /** For a deterministic operation. */
  identity(operation: string, operands: readonly Value[]): Identity {
    const key = `${operands.map(({ id }) => id).join()} ${operation}`;
    const identity = this.identities.get(key) ?? newIdentity();
    this.identities.set(key, identity);
    return identity;
  }

  /** Throws a RangeError, as a full stack would, when the statement is too deep or too costly. */
  nested<Result>(work: () => Result): Result {
    if (++this.depth > maxDepth || ++this.steps > maxSteps) throw new RangeError("too complex to analyse");
    const result = work();
    this.depth--;
    return result;
  }
}
