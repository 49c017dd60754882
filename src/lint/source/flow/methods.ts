import { ts } from "ts-morph";
import { type Call, receiverOf } from "../code/nodes.js";
import { driverOf } from "../drivers.js";
import { keysPassedBy, passedBy } from "./conditions.js";
import { awaited, evaluate, partOf } from "./evaluate.js";
import type { Frame } from "./frame.js";
import { argumentAt, argumentsOf, invoke, restOf } from "./invoke.js";
import { itemsOf, keysOf, memberOf } from "./members.js";
import { concatenate } from "./text.js";
import { isAny } from "./types.js";
import {
  constant,
  forEachOf,
  given,
  isConstant,
  listOf,
  numberAt,
  tupleOf,
  union,
  type Value,
} from "./value.js";

const reshaping =
  /^(?:trim\w*|to(?:Locale)?(?:Lower|Upper)Case|toString|valueOf|normalize|substring|substr|charAt|repeat|catch|finally)$/;
const reordering = /^(?:slice|sort|toSorted|reverse|toReversed)$/;
const counting =
  /^(?:push|unshift|indexOf|lastIndexOf|findIndex|charCodeAt|codePointAt|getTime|get(?:UTC)?(?:FullYear|Month|Date|Day|Hours|Minutes|Seconds)|toFixed|toPrecision|toISOString)$/;
const testing = /^(?:includes|has|some|every|test|startsWith|endsWith)$/;

/** A changed text is no longer the one that its sample spells, and a reordered list has lost its slots. */
function blur(value: Value): Value {
  return value.map((each) => {
    if (each.kind === "list" && each.slots) return { kind: "list", items: each.items };
    return each.kind === "text" && each.exact ? { ...each, exact: false } : each;
  });
}

function callTextMethod(name: string, receiver: Value, call: Call, frame: Frame): Value | undefined {
  const nodes = call.arguments ?? [];
  const self = { value: receiver, at: receiverOf(call.expression) ?? call };
  if (reshaping.test(name) || reordering.test(name)) return blur(receiver);
  if (name === "split" || name === "match") return listOf(blur(receiver));
  const isReplace = name === "replace" || name === "replaceAll";
  if (isReplace || name === "padStart" || name === "padEnd") {
    if (nodes[1] === undefined) return blur(receiver);
    const { value, at } = partOf(nodes[1], frame);
    const functions = value.filter(({ kind }) => kind === "closure");
    const computed = invoke(functions, given(receiver, receiver, receiver), call, frame);
    // What the function returns of the match was in the text already.
    const added = union([value, computed.filter((each) => !receiver.includes(each))]);
    const splices = concatenate([{ value: added, at }], frame).flatMap((each) =>
      each.kind === "text" ? each.splices.filter((splice) => !receiver.includes(splice.value)) : [],
    );
    if (splices.length === 0) return blur(receiver);
    const grown = receiver.map((each) =>
      each.kind === "text" ? { ...each, exact: false, splices: [...each.splices, ...splices] } : each,
    );
    return grown.some(({ kind }) => kind === "text")
      ? grown
      : [...grown, { kind: "text", sample: "", splices }];
  }
  if (name === "concat" && !receiver.some(({ kind }) => kind === "list")) {
    const rest = nodes.map((each) => partOf(ts.isSpreadElement(each) ? each.expression : each, frame));
    return concatenate([self, ...rest], frame);
  }
  return undefined;
}

function join(receiver: Value, call: Call, frame: Frame): Value {
  const at = receiverOf(call.expression) ?? call;
  const separator = (call.arguments ?? []).slice(0, 1).map((each) => partOf(each, frame));
  const elements =
    ts.isArrayLiteralExpression(at) && !at.elements.some(ts.isSpreadElement) ? at.elements : undefined;
  const pieces =
    elements?.map((each) => partOf(each, frame)) ??
    receiver.flatMap((each) => {
      const slots = each.kind === "list" && each.slots ? each.slots : [itemsOf([each], at, frame)];
      return slots.map((value) => ({ value, at }));
    });
  return blur(
    concatenate(
      pieces.flatMap((piece) => [piece, ...separator]),
      frame,
    ),
  );
}

function callListMethod(name: string, receiver: Value, call: Call, frame: Frame): Value | undefined {
  const args = argumentsOf(call, frame);
  const items = (): Value => itemsOf(receiver, receiverOf(call.expression) ?? call, frame);
  const argument = (index: number): Value => argumentAt(args, index, call, frame);
  const spreadOut = (value: Value): Value =>
    forEachOf(value, (each) => (each.kind === "list" ? each.items : [each]));
  const mapped = (): Value =>
    invoke(argument(0), [{ value: items }, ...given(constant, receiver)], call, frame);
  const isMap = receiver.some((each) => each.kind === "list" && each.keyed);
  const isList = receiver.some(({ kind }) => kind === "list");
  const isArray = (): boolean => {
    const checker = frame.run.workspace.checker();
    return (
      checker.isArrayLikeType(checker.getTypeAtLocation(receiverOf(call.expression) ?? call)) &&
      !receiver.some((each) => each.kind === "unknown" && isAny(each.type()))
    );
  };
  const takesFunction = (): boolean => isList || argument(0).some(({ kind }) => kind === "closure");
  switch (name) {
    case "join":
      // `path.join(a, b)` is no list's.
      return isList || args.length < 2 ? join(receiver, call, frame) : undefined;
    case "map":
      return listOf(mapped());
    case "flatMap":
      return listOf(spreadOut(mapped()));
    case "flat":
      return listOf(spreadOut(spreadOut(items())));
    case "filter": {
      const keys = keysPassedBy(argument(0));
      if (keys) return listOf(tupleOf([keys, memberOf(items(), "1", call, frame)]));
      return listOf(passedBy(argument(0), true) ?? items());
    }
    case "find":
    case "findLast":
      return takesFunction() ? (passedBy(argument(0), true) ?? items()) : undefined;
    case "at":
    case "pop":
    case "shift":
      return items();
    case "fill":
      return listOf(args.length > 1 ? union([items(), argument(0)]) : argument(0));
    case "concat":
    case "splice":
    case "toSpliced":
    case "with": {
      const added = restOf(args, name === "concat" ? 0 : name === "with" ? 1 : 2, call, frame);
      return listOf(union([items(), spreadOut(itemsOf(added, call, frame))]));
    }
    case "reduce":
    case "reduceRight": {
      const start = args.length > 1 ? argument(1) : items();
      const step = (total: Value): Value => invoke(argument(0), given(total, items(), constant), call, frame);
      return union([start, step(start)]);
    }
    case "get":
      return isMap ? memberOf(items(), "1", call, frame) : undefined;
    case "keys":
      return isMap
        ? listOf(keysOf(receiver, call, frame))
        : isArray()
          ? listOf(constant)
          : isList
            ? listOf(items())
            : undefined;
    case "values":
      return isList ? listOf(isMap ? memberOf(items(), "1", call, frame) : items()) : undefined;
    case "entries":
      return isList || isArray() ? listOf(isMap ? items() : tupleOf([constant, items()])) : undefined;
    default:
      return undefined;
  }
}

/** What a method of strings, arrays, sets, maps or promises returns; undefined for any other method. */
export function callMethod(name: string, receiver: Value, call: Call, frame: Frame): Value | undefined {
  const [first] = call.arguments ?? [];
  if (name === "then")
    return first && invoke(evaluate(first, frame), given(awaited(receiver, frame)), call, frame);
  if (counting.test(name)) return isConstant(receiver) ? constant : numberAt(call);
  if (testing.test(name)) return constant;
  // A query builder's `join` and `concat` are its own.
  const isBuilder = receiver.every((each) => each.kind === "unknown" && driverOf(each.library));
  if (isBuilder && /^(?:join|concat|with)$/.test(name)) return undefined;
  return callTextMethod(name, receiver, call, frame) ?? callListMethod(name, receiver, call, frame);
}
