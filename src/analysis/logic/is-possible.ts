import { always, never, type Formula } from "./formula.js";

/** The guesses that a belief rests on, one bit for each. */
type Grounds = bigint;

/** Past either, the answer is "possible", which is always the safe one. */
const maxSteps = 200_000;
const maxGuesses = 500;

/** A tableau search with unit propagation, which skips back over guesses that had no part in a conflict. */
class Search {
  private readonly believed = new Map<Formula, Grounds>();
  private readonly trail: Formula[] = [];
  private readonly choices: Formula[] = [];
  private steps = 0;

  /** The grounds of a conflict; undefined where there is none. */
  believe(formula: Formula, grounds: Grounds): Grounds | undefined {
    const pending = [formula];
    for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
      if (this.believed.has(next)) continue;
      const against = this.believed.get(next.opposite);
      if (against !== undefined) return against | grounds;
      this.believed.set(next, grounds);
      this.trail.push(next);
      if (next.kind === "any") this.choices.push(next);
      else for (const part of next.parts) pending.push(part);
    }
    return undefined;
  }

  /** Draws every forced conclusion. Gives a conflict, a formula to guess at, or nothing when all is settled. */
  private propagate(): Grounds | Formula | undefined {
    for (;;) {
      const before = this.trail.length;
      let guess: Formula | undefined;
      for (const choice of this.choices) {
        this.steps += choice.parts.length;
        if (choice.parts.some((part) => this.believed.has(part))) continue;
        const [first, second] = choice.parts.filter((part) => !this.believed.has(part.opposite));
        if (second !== undefined) {
          guess ??= first;
          continue;
        }
        let grounds = this.believed.get(choice) ?? 0n;
        for (const part of choice.parts) grounds |= this.believed.get(part.opposite) ?? 0n;
        const conflict = first === undefined ? grounds : this.believe(first, grounds);
        if (conflict !== undefined) return conflict;
      }
      if (this.steps > maxSteps) return undefined;
      if (this.trail.length === before) return guess;
    }
  }

  refute(depth: number): Grounds | undefined {
    for (;;) {
      const guess = this.propagate();
      if (typeof guess !== "object") return guess;
      if (depth > maxGuesses) return undefined;
      const [beliefs, choices] = [this.trail.length, this.choices.length];
      const bit = 1n << BigInt(depth);
      const conflict = this.believe(guess, bit) ?? this.refute(depth + 1);
      if (conflict === undefined || (conflict & bit) === 0n) return conflict;
      for (const formula of this.trail.splice(beliefs)) this.believed.delete(formula);
      this.choices.length = choices;
      const otherwise = this.believe(guess.opposite, conflict ^ bit);
      if (otherwise !== undefined) return otherwise;
    }
  }
}

/** False only where `goal` cannot hold together with `known`. */
export function isPossible(goal: Formula, known: Formula): boolean {
  if (goal === never || known === never) return false;
  if (known === always && (goal === always || goal.kind === "atom")) return true;
  const search = new Search();
  return (search.believe(goal, 0n) ?? search.believe(known, 0n) ?? search.refute(0)) === undefined;
}

export function isCertain(goal: Formula, known: Formula): boolean {
  return !isPossible(goal.opposite, known);
}
