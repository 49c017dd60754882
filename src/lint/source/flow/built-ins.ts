import { ts } from "ts-morph";
import {
  type Call,
  dottedName,
  isFunction,
  lastName,
  literalText,
  parametersOf,
  unwrap,
  walk,
} from "../code/nodes.js";
import { lookUp } from "../code/scopes.js";
import { callsOfParameter } from "./callbacks.js";
import { arithmetic, awaited, evaluate, partOf } from "./evaluate.js";
import type { Frame } from "./frame.js";
import { argumentAt, argumentsOf, invoke, restOf } from "./invoke.js";
import { contentsOf, itemsOf, keysOf, memberOf } from "./members.js";
import { concatenate, type Part } from "./text.js";
import {
  constant,
  exactly,
  given,
  isConstant,
  listOf,
  mapOf,
  nothing,
  numberAt,
  tupleOf,
  union,
  type Value,
} from "./value.js";

/** What the function given to `new Promise` resolves with; undefined if it hands `resolve` on. */
function promised(call: Call, frame: Frame): Value | undefined {
  const executor = call.arguments?.[0] && unwrap(call.arguments[0]);
  const resolve = executor && isFunction(executor) ? parametersOf(executor)[0] : undefined;
  const calls = resolve && callsOfParameter(resolve);
  return calls && union(calls.map((each) => argumentAt(argumentsOf(each, frame), 0, each, frame)));
}

function callGlobal(name: string, call: Call, frame: Frame): Value | undefined {
  const nodes = call.arguments ?? [];
  const argument = (index: number): Value => (nodes[index] ? evaluate(nodes[index], frame) : nothing);
  const items = (): Value => itemsOf(argument(0), call, frame);
  const all = (): Value => itemsOf(restOf(argumentsOf(call, frame), 0, call, frame), call, frame);
  if (/^(?:Math\.random|Date\.now|Date)$/.test(name)) return numberAt(call);
  if (/^(?:Math\.\w+|Number|BigInt|(?:Number\.)?parse(?:Int|Float))$/.test(name))
    return arithmetic(call, nodes, frame);
  switch (name) {
    case "Boolean":
      return constant;
    case "String":
    case "Object.freeze":
    case "Object.seal":
    case "Promise.resolve":
    case "structuredClone":
      return argument(0);
    case "Promise":
      return promised(call, frame);
    case "Promise.race":
    case "Promise.any":
      return awaited(items(), frame);
    case "Promise.all":
      return listOf(awaited(items(), frame));
    case "Object.assign":
      return all();
    case "Object.create":
      return [...argument(0), { kind: "patch", key: "", keys: () => nothing, value: () => nothing }];
    case "Object.keys":
    case "Object.getOwnPropertyNames":
      return listOf(keysOf(argument(0), call, frame));
    case "Object.values":
    case "Set":
      return listOf(items());
    case "Object.entries":
      return listOf(tupleOf([keysOf(argument(0), call, frame), items()]));
    case "Object.fromEntries": {
      const side = (key: string) => (): Value => memberOf(items(), key, call, frame);
      return [{ kind: "patch", key: undefined, keys: side("0"), value: side("1") }];
    }
    case "Map":
    case "WeakMap":
      return mapOf(items());
    case "Array":
      return listOf(nodes.length === 1 ? nothing : all());
    case "Array.prototype.slice.call":
      return listOf(items());
    case "Array.of":
      return listOf(all());
    case "Array.from": {
      // `{ length: n }` has no items.
      const source = itemsOf(
        argument(0).filter(({ kind }) => kind !== "literal"),
        call,
        frame,
      );
      return listOf(nodes[1] ? invoke(argument(1), given(source, constant), call, frame) : source);
    }
    case "String.raw": {
      const strings = itemsOf(memberOf(argument(0), "raw", call, frame), call, frame);
      const values = restOf(argumentsOf(call, frame), 1, call, frame);
      return concatenate(
        [strings, values].map((value) => ({ value, at: call })),
        frame,
      );
    }
    case "JSON.stringify":
      return concatenate([{ value: contentsOf(argument(0), call, frame, 6), at: call }], frame);
    case "encodeURIComponent":
    case "decodeURIComponent":
    case "encodeURI":
    case "decodeURI":
      return argument(0);
    default:
      return undefined;
  }
}

/** `util.format`, `sprintf` and their kin. */
function format(call: Call, patternIndex: number, frame: Frame): Value | undefined {
  const [first, ...rest] = (call.arguments ?? []).slice(patternIndex);
  if (first === undefined || ts.isSpreadElement(first)) return undefined;
  const pattern = partOf(first, frame);
  const text = pattern.value.find((each) => each.kind === "text");
  const values = rest.map((each) => partOf(ts.isSpreadElement(each) ? each.expression : each, frame));
  if (text === undefined) {
    // With a pattern that is not known, this may as well be the formatting of a date.
    const isText = /printf$|^util\./.test(dottedName(call.expression) ?? "");
    return isText ? [...pattern.value, ...concatenate(values, frame)] : undefined;
  }
  // MySQL's `format` fills in `?` just as its `query` does.
  if (
    !/%[\w(]/.test(text.sample) &&
    text.sample.includes("?") &&
    !dottedName(call.expression)?.startsWith("util.")
  ) {
    return pattern.value;
  }
  const whole = ({ value, at }: Part): Part => ({ value: contentsOf(value, at, frame, 3), at });
  const isSimple =
    text.exact && pattern.value.length === 1 && !/%[\d(]/.test(text.sample) && !rest.some(ts.isSpreadElement);
  if (!isSimple || lastName(call.expression) === "vsprintf")
    return concatenate([pattern, ...values.map(whole)], frame);
  const parts = text.sample.split(/(%[a-zA-Z%])/).map((piece, index): Part => {
    const next = index % 2 === 1 && piece !== "%%" ? values.shift() : undefined;
    if (next === undefined) return { value: exactly(piece), at: first };
    return /[dif]/.test(piece) && !isConstant(next.value)
      ? { ...next, value: numberAt(next.at) }
      : whole(next);
  });
  return concatenate([...parts, ...values.map(whole)], frame);
}

function namesSqlFile(call: Call): boolean {
  let found = false;
  walk(call, (node) => void (found ||= literalText(node)?.endsWith(".sql") === true));
  return found;
}

/** Library functions that are known by name, wherever they were imported from. */
function callLibrary(call: Call, frame: Frame): Value | undefined {
  const isWanted = /format|printf|promisify|readFile|random|__import|_interop|__toESM/i;
  const written = lastName(call.expression) ?? "";
  if (!isWanted.test(written) && !ts.isIdentifier(unwrap(call.expression))) return undefined;
  const first = (): Value => union((call.arguments ?? []).slice(0, 1).map((each) => evaluate(each, frame)));
  // What compilers wrap around `require`.
  if (/^(?:__import(?:Default|Star)|_interopRequire\w+|__toESM)$/.test(written)) return first();
  const callee = evaluate(call.expression, frame).find((each) => each.kind === "unknown");
  if (callee === undefined) return undefined;
  const name = callee.member === undefined || callee.member === "default" ? written : callee.member;
  if (/^(?:format|v?sprintf|printf)$/.test(name) || callee.library === "pg-format")
    return format(call, 0, frame);
  if (name === "formatWithOptions") return format(call, 1, frame);
  if (name === "promisify") return first();
  if (name === "randomUUID" || name === "randomBytes") return constant;
  return /^readFile(?:Sync)?$/.test(name) && namesSqlFile(call) ? constant : undefined;
}

/** What a function of the language or of a common library returns; undefined for any other. */
export function callBuiltIn(call: Call, frame: Frame): Value | undefined {
  const name = dottedName(call.expression);
  const isGlobal = name !== undefined && lookUp(name.split(".")[0] ?? "", call) === undefined;
  return (isGlobal ? callGlobal(name, call, frame) : undefined) ?? callLibrary(call, frame);
}
