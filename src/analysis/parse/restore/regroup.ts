import type { Expression } from "../../tree.js";
import { decode } from "../encoding.js";
import type { Grammar } from "../grammar.js";
import { required, unknown, Unreadable } from "../nodes.js";
import { applyInfix, applyPostfix, applyPrefix } from "./apply-operator.js";

/** An operand, or the name of an operator. */
export type Term = Expression | string;

export function termOf(expression: Expression): Term {
  return (expression.kind === "column" ? decode(expression.path[0]) : undefined) ?? expression;
}

const tightest = 1000;
const postfix = /^(?:is (?:null|true|false|unknown)|collate|duration \w+|\(\+\))$/;
const quantified = / (?:any|all)$/;

/** Groups a run of operands and operators by the dialect's precedence. */
export function regroup(terms: readonly Term[], grammar: Grammar): Expression {
  if (startsWithInterval(terms, grammar)) return unknown(terms.filter((term) => typeof term !== "string"));
  const run = new Run(terms, grammar);
  const expression = run.expression(0);
  if (run.at < terms.length) throw new Unreadable();
  return expression;
}

/** How much MySQL's `INTERVAL 1 DAY + d …` takes in after the plus differs between servers. */
function startsWithInterval(terms: readonly Term[], grammar: Grammar): boolean {
  if (!grammar.features.has("greedy intervals")) return false;
  return terms.some(
    (term, at) =>
      typeof term !== "string" &&
      term.kind === "interval" &&
      terms[at + 1] === "+" &&
      terms[at - 1] !== "+" &&
      terms[at - 1] !== "-" &&
      at + 3 < terms.length,
  );
}

class Run {
  at = 0;
  private readonly terms: readonly Term[];
  private readonly grammar: Grammar;

  constructor(terms: readonly Term[], grammar: Grammar) {
    this.terms = terms;
    this.grammar = grammar;
  }

  /** Takes in every operator that binds tighter than `floor`. */
  expression(floor: number): Expression {
    let left = this.operand();
    for (let term = this.terms[this.at]; typeof term === "string"; term = this.terms[this.at]) {
      const negated = term.startsWith("not ");
      const operator = negated ? term.slice(4) : term;
      const level = this.levelOf(operator);
      // MariaDB reads `a LIKE b NOT LIKE c` as `a LIKE (b NOT LIKE c)`.
      const pull = negated && !operator.startsWith("is") ? this.levelOf("negated predicate") : 0;
      if (Math.max(level, pull) <= floor) break;
      this.at++;
      left = postfix.test(operator)
        ? applyPostfix(operator, negated, left)
        : applyInfix(operator, negated, [left, ...this.rightOperands(operator, level)]);
    }
    return left;
  }

  private operand(): Expression {
    const term = required(this.terms[this.at++]);
    if (typeof term !== "string") return term;
    const level = term === "prefix unknown" ? tightest : required(this.grammar.precedence.get(term));
    return applyPrefix(term.replace("prefix ", ""), this.expression(level));
  }

  /** 0 for a word that belongs to an operator further out. */
  private levelOf(operator: string): number {
    if (operator === "(+)" || operator.startsWith("duration ")) return tightest;
    const name = operator !== "collate" && postfix.test(operator) ? "is" : operator.replace(quantified, "");
    return this.grammar.precedence.get(name) ?? 0;
  }

  private rightOperands(operator: string, level: number): Expression[] {
    if (operator === "in" || quantified.test(operator)) return [this.operand()];
    if (operator === "between") {
      const low = this.expression(0);
      if (!this.take("between and")) throw new Unreadable();
      // With a level of its own, as on MySQL, BETWEEN groups from the right.
      return [low, this.expression(level === this.levelOf("=") ? level : level - 1)];
    }
    const operands = [this.expression(level)];
    if (operator === "and" || operator === "or") {
      while (this.take(operator)) operands.push(this.expression(level));
    } else if (operator === "like" && this.take("escape")) {
      operands.push(this.expression(level));
    }
    return operands;
  }

  private take(operator: string): boolean {
    if (this.terms[this.at] !== operator) return false;
    this.at++;
    return true;
  }
}
