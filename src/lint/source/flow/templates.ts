import { ts } from "ts-morph";
import { dottedName, lastName } from "../code/nodes.js";
import { driverOf, textKeys } from "../drivers.js";
import { evaluate, partOf } from "./evaluate.js";
import type { Frame } from "./frame.js";
import { invoke } from "./invoke.js";
import { memberOf } from "./members.js";
import { concatenate, type Part } from "./text.js";
import { typedAt } from "./types.js";
import { exactly, given, listOf, type Text, union, type Value } from "./value.js";

/** Tags that only tidy the text, and paste their values in. */
const tidyingTags = /^(?:dedent|outdent|endent|unindent|stripIndents?|oneLine\w*|commaLists\w*|inlineLists)$/;

export function templateParts(template: ts.TemplateLiteral, frame: Frame): Part[] {
  if (!ts.isTemplateExpression(template)) return [partOf(template, frame)];
  const spans = template.templateSpans.flatMap(({ expression, literal }) => [
    partOf(expression, frame),
    { value: exactly(literal.text), at: literal },
  ]);
  return [{ value: exactly(template.head.text), at: template.head }, ...spans];
}

/** Runs a tag of the project's own, to see whether any of the values ends up in the text that it makes. */
function pastes(tag: Value, parts: readonly Part[], node: ts.Node, frame: Frame): boolean {
  const strings = union(parts.filter((_, index) => index % 2 === 0).map(({ value }) => value));
  const probe = typedAt(node, frame);
  const values = parts.filter((_, index) => index % 2 === 1).map(() => probe);
  const result = invoke(tag, given(listOf(strings), ...values), node, frame);
  const objects = result.filter(({ kind }) => kind === "literal" || kind === "instance");
  return union([result, ...textKeys.map((key) => memberOf(objects, key, node, frame))])
    .filter((each): each is Text => each.kind === "text")
    .some(({ splices }) => splices.some(({ value }) => value.origin === node));
}

export function evaluateTagged(node: ts.TaggedTemplateExpression, frame: Frame): Value {
  const pasted = (): Value => concatenate(templateParts(node.template, frame), frame);
  if (!ts.isTemplateExpression(node.template) && !/^(?:sql|\$\w+)$/i.test(lastName(node.tag) ?? ""))
    return pasted();
  if (dottedName(node.tag) === "String.raw" || tidyingTags.test(lastName(node.tag) ?? "")) return pasted();
  const tag = evaluate(node.tag, frame);
  const library = tag.find((each) => each.kind === "unknown")?.library;
  const bound = typedAt(node, frame, { bound: true, library });
  if (driverOf(library)) return bound;
  if (tag.some((each) => each.kind === "unknown" && dottedName(each.origin) === "String.raw"))
    return pasted();
  if (tag.some(({ kind }) => kind === "closure")) {
    return pastes(tag, templateParts(node.template, frame), node, frame) ? pasted() : bound;
  }
  // A string has no room for bound values.
  return frame.run.workspace.checker().getTypeAtLocation(node).flags & ts.TypeFlags.String ? pasted() : bound;
}
