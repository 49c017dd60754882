import { isBuiltin } from "node:module";
import { ts } from "ts-morph";
import { libraryFolder } from "./code/checker.js";
import { dottedName, lastName, receiverOf, wrapped } from "./code/nodes.js";
import {
  clauseNames,
  commonNames,
  type Driver,
  driverOf,
  joinMethods,
  libraryOfCall,
  statementNames,
} from "./drivers.js";
import { evaluate } from "./flow/evaluate.js";
import type { Frame } from "./flow/frame.js";
import type { Unknown } from "./flow/value.js";
import { gap, looksLikeClause, looksLikeStatement } from "./sql-shape.js";

/** A call that hands text to a database. */
export interface Sink {
  readonly driver: Driver | undefined;
  /** It is known to be one, whatever the text looks like. */
  readonly isCertain: boolean;
  /** Its argument is pasted into a larger statement. */
  readonly isFragment: boolean;
}

/** An entry of `lint.sinks`: `runSql`, `warehouse.send`, or `runOn#2` for the second argument. */
export interface ConfiguredSink {
  readonly path: string;
  readonly name: string;
  readonly index: number;
}

export function parseSink(entry: string): ConfiguredSink {
  const [, path = entry, position = "1"] = /^(.*)#([1-9]\d*)$/.exec(entry) ?? [];
  return { path, name: path.slice(path.lastIndexOf(".") + 1), index: Number(position) - 1 };
}

export function matchesSink(
  { path, name }: ConfiguredSink,
  callee: ts.Node,
  member: string | undefined,
): boolean {
  if (path === name) return name === member || name === lastName(callee);
  return `.${dottedName(callee)}`.endsWith(`.${path}`);
}

const otherReceivers =
  /(?:cache|logger|console|redis|router|axios|graphql|regexp?|pattern|shell)$|^(?:log|map|app|https?)$/i;
const otherParameters = /^(?:key|url|path|message|msg|selectors?|pattern|name|id)$/i;

function signatureOf(node: ts.Node, callee: Unknown | undefined, frame: Frame): ts.Signature | undefined {
  const checker = frame.run.workspace.checker();
  const first = (type: ts.Type | undefined): ts.Signature | undefined => {
    const present = type && checker.getNonNullableType(type);
    return present?.getCallSignatures()[0] ?? present?.getConstructSignatures()[0];
  };
  return first(callee?.type()) ?? first(checker.getTypeAtLocation(node));
}

function packageOfFile(fileName: string): string | undefined {
  return /.*\/node_modules\/(?:@types\/)?((?:@[^/]+\/)?[^/]+)/.exec(fileName)?.[1];
}

function knownSink(driver: Driver | undefined, name: string): Sink | undefined {
  const isFragment = driver?.fragments?.includes(name) === true;
  const isJoin = joinMethods.test(name) && driver === driverOf("typeorm");
  return isFragment || isJoin || driver?.statements.includes(name)
    ? { driver, isCertain: true, isFragment }
    : undefined;
}

function isPrepared(receiver: ts.Node, frame: Frame): boolean {
  const value = evaluate(receiver, frame);
  const makers = value.map((each) =>
    each.kind === "unknown" && ts.isCallExpression(each.origin)
      ? lastName(each.origin.expression)
      : undefined,
  );
  return makers.length > 0 && makers.every((name) => name === "prepare" || name === "prepareSync");
}

/** A binding tag takes values, so `raw` or `unsafe` inside one is there to get text past it. */
function escapesTag(callee: ts.Node, name: string): boolean {
  const span = wrapped(wrapped(callee).parent).parent;
  if (!/^(?:raw|unsafe)$/.test(name) || !ts.isTemplateSpan(span)) return false;
  const { parent: tagged } = span.parent;
  if (!ts.isTaggedTemplateExpression(tagged)) return false;
  return (
    /sql|^\$(?:query|execute)Raw$/i.test(lastName(tagged.tag) ?? "") ||
    looksLikeStatement(`${span.parent.head.text}${gap}`)
  );
}

/** Whether a function whose body is out of sight runs the text that `samples` stand for. */
export function identifySink(
  node: ts.Node,
  name: string,
  callee: Unknown | undefined,
  samples: readonly string[],
  frame: Frame,
): Sink | undefined {
  const byOrigin = driverOf(callee?.library);
  if (!byOrigin && isBuiltin(callee?.library ?? "")) return undefined;
  const receiver = receiverOf(callee?.member === name ? callee.origin : node) ?? receiverOf(node);
  const receiverName = (receiver && lastName(receiver)) ?? "";
  const known = knownSink(byOrigin, name) ?? knownSink(driverOf(libraryOfCall(receiverName, name)), name);
  if (known) return known;
  if (escapesTag(node, name)) return { driver: undefined, isCertain: true, isFragment: true };

  const isShaped = clauseNames.has(name)
    ? samples.some(looksLikeClause)
    : statementNames.has(name) && samples.some(looksLikeStatement);
  // No driver is certain of such a name, so its type could only rule it out.
  if (!isShaped && /^(?:get|run|all|each|first|values)$/.test(name)) return undefined;
  const signature = signatureOf(node, callee, frame);
  const fileName = signature?.declaration?.getSourceFile().fileName ?? "";
  if (fileName.startsWith(libraryFolder)) return undefined;
  const library = packageOfFile(fileName);
  const driver = driverOf(library) ?? byOrigin;
  const byType = knownSink(driver, name);
  if (byType) return byType;
  const parameter = signature?.parameters[0]?.name ?? "";
  if (/^sql/i.test(parameter) && statementNames.has(name))
    return { driver, isCertain: true, isFragment: false };
  if (!isShaped || otherReceivers.test(receiverName) || otherParameters.test(parameter)) return undefined;
  // A prepared statement's `run` and `get` take values, and a driver's other clauses take names.
  if (receiver && isPrepared(receiver, frame)) return undefined;
  if (driver && clauseNames.has(name)) return undefined;
  if (!driver && library !== undefined && commonNames.has(name) && !/query|stmt|statement/i.test(parameter))
    return undefined;
  return { driver, isCertain: false, isFragment: false };
}
