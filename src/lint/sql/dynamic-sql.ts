import type { SourceFile, Span } from "../../diagnostics/source.js";
import type { Dialect } from "../../syntax/dialect.js";
import { significant, type Token } from "../../syntax/lexer.js";
import { formatted, type BuiltText } from "./built-text.js";
import type { SqlFinding } from "./finding.js";
import { openBodies } from "./routine-bodies.js";
import { readFlows, type Flow } from "./routine-flow.js";

const mayRunText = /exec|prepare|open|dbms_sql|dblink|query_to_xml/i;

const advice: Readonly<Record<Dialect["blocks"], string>> = {
  atomic: "write `$1` in the text and pass the value with `USING`; for a name, use `format('%I', …)`",
  psm: "write `?` in the text and pass the value with `USING`; choose a name with CASE from fixed ones",
  trigger: "write the statement itself, with a placeholder for the value",
  plsql: "write `:1` in the text and pass the value with `USING`; check a name with `DBMS_ASSERT`",
  tsql: "write `@name` in the text and pass the value as a parameter of `sp_executesql`; for a name, use `QUOTENAME`",
};

interface Splice {
  readonly span: Span;
  /** It is a part of the text, not the whole. */
  readonly pasted: boolean;
}

/** What `format` pastes, where its template comes from variables. */
function pastedByFormat(template: BuiltText, values: readonly BuiltText[], flow: Flow): BuiltText {
  const reached = new Set([template]);
  const literals: string[] = [];
  for (const part of reached) {
    if (part.kind === "fixed" && part.literal?.includes("%")) literals.push(part.literal);
    const inner =
      part.kind === "variable" ? flow.assignments.get(part.name) : "parts" in part ? part.parts : [];
    for (const each of inner ?? []) reached.add(each);
  }
  // Spread over several literals, the template does not say which value its `%s` takes.
  if (literals.length < 2) return formatted(literals.join(""), values);
  return { kind: "joined", parts: literals.some((each) => /%[\d$*-]*s/.test(each)) ? values : [] };
}

/** The values that reach `text`. `followed` holds the variables that were already looked into. */
function splicesOf(text: BuiltText, flow: Flow, followed: Set<string>): Splice[] {
  const splices: Splice[] = [];
  const pending = [{ text, pasted: false }];
  for (let step; (step = pending.pop()) !== undefined;) {
    const { text: part, pasted } = step;
    if (part.kind === "joined" || part.kind === "either") {
      for (const inner of part.parts) pending.push({ text: inner, pasted: pasted || part.kind === "joined" });
    } else if (part.kind === "format") {
      pending.push(
        { text: part.template, pasted },
        { text: pastedByFormat(part.template, part.values, flow), pasted },
      );
    } else if (part.kind === "marker" || (part.kind === "opaque" && pasted))
      splices.push({ span: part.span, pasted });
    else if (part.kind === "variable" && !flow.quoted.has(part.name)) {
      const values = flow.assignments.get(part.name);
      if (flow.parameters.has(part.name) || (values === undefined && pasted))
        splices.push({ span: part.span, pasted });
      else if (!followed.has(`${pasted} ${part.name}`)) {
        followed.add(`${pasted} ${part.name}`);
        for (const value of values ?? []) pending.push({ text: value, pasted });
      }
    }
  }
  return splices;
}

/** Values that become SQL inside the database: in routine bodies, blocks and `PREPARE`. */
export function findDynamicSql(source: SourceFile, tokens: readonly Token[], dialect: Dialect): SqlFinding[] {
  if (!mayRunText.test(source.text.slice(tokens[0]?.start, tokens.at(-1)?.end ?? 0))) return [];
  const findings = new Map<number, SqlFinding>();
  for (const flow of readFlows(significant(openBodies(tokens, dialect)), dialect.blocks)) {
    const followed = new Set<string>();
    for (const { token, text } of flow.sinks) {
      for (const { span, pasted } of splicesOf(text, flow, followed)) {
        const written = source.text
          .slice(span.start, Math.min(span.end, span.start + 60))
          .replace(/\s+/g, " ");
        findings.set(span.start, {
          code: "dynamic-sql",
          message: pasted
            ? `\`${written}\` is pasted into SQL text that is then run`
            : `whatever the caller passes as \`${written}\` is run as SQL`,
          hint: pasted
            ? advice[dialect.blocks]
            : "write the statements out, and let the caller choose one and pass its values",
          span,
          related: { span: token, message: "it runs here" },
        });
      }
    }
  }
  return [...findings.values()];
}
