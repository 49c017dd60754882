import { ts } from "ts-morph";
import type { Finding } from "../../diagnostics/diagnostic.js";
import type { Flow } from "./trace.js";

const namePosition =
  /\b(?:from|join|into|update|table|exists|by|select|set|schema|index|database)\s+["`[]?[\w.]*$|["`\]\w]\.["`[]?$|\bby\s+\S+\s+$/i;

function quoted(node: ts.Node): string {
  const text = node.getText().replace(/\s+/g, " ");
  return text.length > 48 || text.includes("`") ? "this value" : `\`${text}\``;
}

function hintFor({ splice, sink, isWhole }: Flow): string {
  if (splice.value.lost) return "build the text in fewer steps, or allow it with a reason";
  const example = sink.driver?.example ?? '`query("… = ?", [value])`, with `$1` for `?` on PostgreSQL';
  if (isWhole) return `keep the text in the code, and bind the values: ${example}`;
  if (namePosition.test(splice.before) || (sink.isFragment && splice.before === "")) {
    return `a name cannot be bound: look it up in a constant table, or give it a type such as \`"id" | "name"\`; a value is bound as in ${example}`;
  }
  if (/\bin\s*\(\s*'?$/i.test(splice.before))
    return `write one marker for each item, and bind the items: ${example}`;
  return `bind it${/'%?$/.test(splice.before) ? ", without the quotes" : ""}: ${example}`;
}

export function codeOf(flow: Flow): "spliced-number" | "sql-injection" {
  return flow.isNumber ? "spliced-number" : "sql-injection";
}

export function describeFlow(flow: Flow): Finding {
  const { at, value } = flow.splice;
  const subject = quoted(at);
  let message = `${subject} is pasted into SQL text`;
  if (value.lost) message = "this SQL text is built in too many steps to be checked";
  else if (flow.isWhole) message = `${subject} comes from outside and is run as SQL`;
  else if (flow.isNumber) message = `${subject}, a number, is pasted into SQL text`;
  else if (value.cast) message += ", and a cast does not check it";
  return { code: codeOf(flow), message, hint: hintFor(flow) };
}

/** The part of a declaration or a call that is worth underlining. */
export function focusOf(node: ts.Node): ts.Node {
  if (ts.isParameter(node) || ts.isVariableDeclaration(node) || ts.isPropertyDeclaration(node))
    return node.name;
  return node;
}
