import type { Expression } from "../../tree.js";
import { decode, type Form } from "../encoding.js";

export function formOf(expression: Expression | undefined): Form | undefined {
  return expression?.kind === "call" ? (decode(expression.name) as Form | undefined) : undefined;
}

export function argumentOf(expression: Expression | undefined, index: number): Expression | undefined {
  return expression?.kind === "call" ? expression.arguments[index] : undefined;
}

export function textArgument(expression: Expression | undefined, index: number): string {
  const value = argumentOf(expression, index);
  return value?.kind === "literal" ? value.text : "";
}
