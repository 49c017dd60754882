import path from "node:path";
import type { ts } from "ts-morph";
import { diagnose, type Diagnostic, locate, type RelatedLocation } from "../../diagnostics/diagnostic.js";
import type { SourceFile, Span } from "../../diagnostics/source.js";
import { type Allow, allowsFor } from "./allows.js";
import { addTo, type Call, contains, perNode } from "./code/nodes.js";
import { codeOf, describeFlow, focusOf } from "./describe-flow.js";
import type { Flow } from "./trace.js";

const maxRelatedCalls = 3;

function spanOf(node: ts.Node): Span {
  return { start: node.getStart(), end: node.end };
}

/** One diagnostic for each place where a value is pasted, however many calls run the text. */
export function reportFlows(
  flows: readonly Flow[],
  linted: ReadonlyMap<ts.SourceFile, SourceFile>,
  root: string,
): { diagnostics: Diagnostic[]; used: Set<Allow> } {
  const sourceOf = perNode(
    (tree: ts.SourceFile): SourceFile =>
      linted.get(tree) ?? { path: path.relative(root, tree.fileName).replaceAll("\\", "/"), text: tree.text },
  );
  const used = new Set<Allow>();
  const allowedAsText = new Set<ts.Node>();
  const byPlace = new Map<ts.Node, Flow[]>();
  for (const flow of flows) {
    const { splice, calls } = flow;
    const [first, last] = [calls[0], calls.at(-1)] as [Call, Call];
    // What a function in another file does by itself is that file's finding, not its callers'.
    const far = last.getSourceFile();
    const isForeign = [splice.at, splice.value.origin].every((node) => node.getSourceFile() === far);
    if (isForeign && far !== first.getSourceFile()) continue;
    const allows = allowsFor(flow, codeOf(flow));
    for (const allow of allows) used.add(allow);
    // Where the analysis gave up is an accident, so such a text is reported once, at its call.
    const places = splice.value.lost ? [] : [splice.at, splice.outer];
    const place = places.find((node) => linted.has(node.getSourceFile())) ?? first;
    if (allows.length === 0) addTo(byPlace, place, flow);
    else if (!flow.isNumber) allowedAsText.add(place);
  }
  // What is allowed as any text may as well be a number.
  for (const place of allowedAsText)
    if (byPlace.get(place)?.every(({ isNumber }) => isNumber)) byPlace.delete(place);

  function related(node: ts.Node, message: string): RelatedLocation {
    return { ...locate(sourceOf(node.getSourceFile()), spanOf(focusOf(node))), message };
  }

  const diagnostics = [...byPlace].map(([place, all]): Diagnostic => {
    const worst = all.some(({ isNumber }) => !isNumber) ? all.filter(({ isNumber }) => !isNumber) : all;
    const [firstFlow] = worst as [Flow, ...Flow[]];
    const flow = worst.find(({ splice }) => splice.value.outside) ?? firstFlow;
    const { at, value } = flow.splice;
    const runs = [...new Set(worst.map(({ calls }) => calls.at(-1) as Call))].slice(0, maxRelatedCalls);
    return {
      ...diagnose(describeFlow(flow), sourceOf(place.getSourceFile()), spanOf(place)),
      related: [
        ...(value.lost || contains(at, value.origin)
          ? []
          : [related(value.origin, "the value comes from here")]),
        ...(value.lost || place === at ? [] : [related(at, "it is pasted here")]),
        ...runs.map((call) => related(call.expression, "the text is run here")),
      ],
    };
  });
  return { diagnostics, used };
}
