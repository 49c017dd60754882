import type { Feature, Grammar } from "../grammar.js";
import type { Draft, Place } from "./draft.js";
import { isName, type Piece } from "./piece.js";

export interface Rule {
  /**
   * Steps between spaces. A step is keywords, symbols or kinds of piece with `/` between them (`name` is
   * a word or a quoted name, `value` a number, marker or group). `A?` may be absent; `>A` is not consumed.
   */
  readonly match: string;
  /** The clauses, or the kinds of bracket, that it applies in. All when absent. */
  readonly in?: readonly Place[];
  readonly needs?: Feature;
  readonly when?: (draft: Draft, first: Piece) => boolean;
  /** Gets one piece for each step; `absent` where an optional step had none. */
  readonly write: (draft: Draft, ...found: Piece[]) => void;
}

export const absent: Piece = { kind: "symbol", key: "", text: "", pieces: [] };

export function skip(): void {
  // The pieces change nothing that the tree holds.
}

interface Step {
  readonly accepts: ReadonlySet<string>;
  readonly optional: boolean;
  readonly consumed: boolean;
}

const kinds = new Map([
  ["name", ["word", "quoted"]],
  ["value", ["number", "marker", "group"]],
]);

function readStep(text: string): Step {
  const [, ahead, choices = "", optional] = /^(>(?=.))?(.+?)(\?)?$/.exec(text) ?? [];
  const accepts = choices === "/" ? [choices] : choices.split("/").flatMap((each) => kinds.get(each) ?? each);
  return { accepts: new Set(accepts), optional: optional !== undefined, consumed: ahead === undefined };
}

/** The rules of one dialect. Those that start with a keyword are tried before those that start with a kind. */
export class RuleSet {
  private readonly byStart = new Map<string, { rule: Rule; steps: Step[] }[]>();

  constructor(rules: readonly Rule[], grammar: Grammar) {
    for (const rule of rules) {
      if (rule.needs !== undefined && !grammar.features.has(rule.needs)) continue;
      const steps = rule.match.split(" ").map(readStep);
      for (const start of steps[0]?.accepts ?? []) {
        this.byStart.set(start, [...(this.byStart.get(start) ?? []), { rule, steps }]);
      }
    }
  }

  /** Runs the first rule that fits at the draft's next piece. */
  apply(draft: Draft): boolean {
    const first = draft.peek();
    return this.applyOneOf(first.key, draft, first) || this.applyOneOf(first.kind, draft, first);
  }

  private applyOneOf(start: string, draft: Draft, first: Piece): boolean {
    for (const { rule, steps } of this.byStart.get(start) ?? []) {
      if (rule.in && !rule.in.includes(draft.place) && !rule.in.includes(draft.bracket)) continue;
      if (rule.when?.(draft, first) === false) continue;
      const found = take(steps, draft);
      if (!found) continue;
      rule.write(draft, ...found);
      return true;
    }
    return false;
  }
}

function take(steps: readonly Step[], draft: Draft): Piece[] | undefined {
  const found: Piece[] = [];
  let [seen, consumed] = [0, 0];
  for (const step of steps) {
    const piece = draft.peek(seen);
    const fits = piece !== absent && (step.accepts.has(piece.key) || step.accepts.has(piece.kind));
    if (!fits && !step.optional) return undefined;
    found.push(fits ? piece : absent);
    if (fits) seen++;
    if (step.consumed) consumed = seen;
  }
  draft.at += consumed;
  return found;
}

/** A dotted name from its first part on. A last part of `*` is left to the caller. */
export function takePath(draft: Draft, first: Piece): Piece[] {
  const path = [first];
  // Db2 for i writes `LIBRARY/TABLE`.
  const separators = draft.place === "source" || draft.place === "insert" ? [".", "/"] : ["."];
  while (separators.includes(draft.peek().key)) {
    // SQL Server's `database..table` leaves the schema out.
    const gap = draft.peek(1).key === "." ? 2 : 1;
    if (!isName(draft.peek(gap))) break;
    path.push(draft.peek(gap));
    draft.at += gap + 1;
  }
  return path;
}

export interface Rules {
  /** Where an operand, a table or a statement is due. */
  readonly before: readonly Rule[];
  /** Where one has just ended. */
  readonly after: readonly Rule[];
}

export function onlyWhen(condition: (draft: Draft) => boolean, rules: readonly Rule[]): Rule[] {
  return rules.map((rule) => ({
    ...rule,
    when: (draft, first) => condition(draft) && rule.when?.(draft, first) !== false,
  }));
}
