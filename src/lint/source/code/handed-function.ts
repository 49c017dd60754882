import type { ts } from "ts-morph";
import { type Call, dottedName, lastName, receiverOf } from "./nodes.js";

/** A function that the language calls with a collection's items, with later arguments, or with an array of them. */
export type HandedFunction =
  | { readonly kind: "items" | "apply"; readonly node: ts.Node }
  | { readonly kind: "forward"; readonly node: ts.Node; readonly from: number };

const passingItems = /^(?:map|flatMap|forEach|filter|find|findLast|findIndex|some|every|then|reduce)$/;

/** `run` in `list.map(run)`, `promise.then(run)` and `setTimeout(run, 0, text)`. */
export function handedFunction(call: Call): HandedFunction | undefined {
  const [node, second] = call.arguments ?? [];
  if (node === undefined) return undefined;
  const name = lastName(call.expression) ?? "";
  if (passingItems.test(name)) return receiverOf(call.expression) && { kind: "items", node };
  switch (name) {
    case "from":
      return second && dottedName(call.expression) === "Array.from"
        ? { kind: "items", node: second }
        : undefined;
    case "apply":
      return dottedName(call.expression) === "Reflect.apply" ? { kind: "apply", node } : undefined;
    case "setTimeout":
    case "setInterval":
      return { kind: "forward", node, from: 2 };
    case "setImmediate":
    case "nextTick":
      return { kind: "forward", node, from: 1 };
    default:
      return undefined;
  }
}
