import { warmUpParser } from "../../analysis/parse/parse-statements.js";
import { hasErrors, type Diagnostic } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/source.js";
import type { Dialect } from "../../syntax/dialect.js";
import { tokenize } from "../../syntax/lexer.js";
import type { Query, ResultDirective, Statement, TypeDeclaration } from "../../syntax/query.js";
import type { Description } from "../description.js";
import type { Engine } from "../engine.js";
import type { StatementOutcome } from "../statement.js";
import { applyDirectives } from "./apply-directives.js";
import { mergeParameters, type Answer } from "./merge-parameters.js";
import { mergeStatement } from "./merge-statement.js";
import { placeEmbeds } from "./place-embeds.js";
import { buildProbe, type DeclaredTypes, type Probe } from "./probe.js";
import { reporter, type Report } from "./report.js";
import { variantLabel, variantLimit, variantsOf } from "./variants.js";

export interface Described {
  /** Absent when a diagnostic is an error. */
  readonly description: Description | undefined;
  readonly diagnostics: Diagnostic[];
}

interface Enquiry {
  readonly query: Query;
  readonly diagnostics: Diagnostic[];
  readonly report: Report;
  /** The query's own statements, then those that its `@result` lines and embeds borrow from. */
  readonly probes: ReadonlyMap<Statement, readonly Probe[]>;
}

function declarations(query: Query): (TypeDeclaration & { readonly span: Span })[] {
  const parameters = query.parameters.flatMap((parameter) => parameter.declared ?? []);
  return [...parameters, ...query.columns, ...query.results.flatMap((result) => result.columns ?? [])];
}

async function resolveDeclaredTypes(engine: Engine, queries: readonly Query[]): Promise<DeclaredTypes> {
  const names = [...new Set(queries.flatMap(declarations).flatMap(({ type }) => type ?? []))];
  const types = names.length === 0 ? [] : await engine.resolveTypes(names);
  return new Map(names.map((name, index) => [name, types[index]]));
}

function prepare(query: Query, types: DeclaredTypes): Enquiry {
  const diagnostics: Diagnostic[] = [];
  const report = reporter(query, diagnostics);
  for (const { type, span } of declarations(query)) {
    if (type === undefined || types.get(type) !== undefined) continue;
    report(
      {
        code: "unknown-type",
        message: `the database has no type \`${type}\``,
        hint: "write a SQL type, such as INTEGER or VARCHAR(40)",
      },
      span,
    );
  }
  const probes = new Map<Statement, Probe[]>();
  for (const statement of hasErrors(diagnostics) ? [] : query.statements) {
    const variants = variantsOf(query, statement);
    if (variants === undefined) {
      const message = `the \`@if\` blocks and choices give more than ${String(variantLimit(statement))} variants to check, the limit for a statement of this length`;
      report({
        code: "too-many-variants",
        message,
        hint: "split the query, or write a filter as `(:x? IS NULL OR x = :x)`",
      });
    }
    probes.set(
      statement,
      variants?.map((variant) => buildProbe(query, statement.parts, variant, types)) ?? [],
    );
  }
  for (const borrowed of [
    ...query.results.flatMap((result) => result.borrowed ?? []),
    ...query.embeds.map(({ table }) => table),
  ]) {
    const plain = { ...query, mode: undefined, results: [] };
    probes.set(borrowed, [buildProbe(plain, borrowed.parts, { given: new Map(), chosen: new Map() }, types)]);
  }
  return { query, diagnostics, report, probes };
}

const longestToken = 200;

function widened(query: Query, span: Span, dialect: Dialect): Span {
  if (span.end > span.start) return span;
  const tokens = tokenize(query.source.text.slice(span.start, span.start + longestToken), dialect);
  let last = 0;
  while (tokens[last + 1]?.text === "." && tokens[last + 2] !== undefined) last += 2;
  return { start: span.start, end: span.start + (tokens[last]?.end ?? 0) };
}

type Outcomes = ReadonlyMap<Probe, StatementOutcome | undefined>;

/** The variants that the database accepted. Of those it refused, only the first is reported. */
function answersFor(
  { query, report, probes }: Enquiry,
  statement: Statement,
  outcomes: Outcomes,
  dialect: Dialect,
): Answer[] {
  const answers: Answer[] = [];
  const all = probes.get(statement) ?? [];
  const everyVariantFails = all.every((probe) => outcomes.get(probe)?.shape === undefined);
  for (const probe of all) {
    const { shape, problems = [] } = outcomes.get(probe) ?? {};
    const label = shape === undefined && !everyVariantFails ? variantLabel(query, probe.variant) : "";
    for (const { span, ...finding } of problems) {
      const place =
        span === undefined
          ? { start: statement.span.start, end: statement.span.start }
          : probe.sourceSpan(span);
      report(
        label === "" ? finding : { ...finding, message: `${finding.message}, when ${label}` },
        widened(query, place, dialect),
      );
    }
    if (shape === undefined) return [];
    answers.push({ probe, shape });
  }
  return answers;
}

function conclude(
  enquiry: Enquiry,
  outcomes: Outcomes,
  types: DeclaredTypes,
  dialect: Dialect,
): Description | undefined {
  const { query, report } = enquiry;
  const answers = query.statements.map((statement) => answersFor(enquiry, statement, outcomes, dialect));
  const shapeOf = ({ borrowed }: ResultDirective): Answer | undefined =>
    borrowed && answersFor(enquiry, borrowed, outcomes, dialect)[0];
  const borrowed = new Map(query.results.map((result) => [result, shapeOf(result)?.shape.sets[0]]));
  if (hasErrors(enquiry.diagnostics) || answers.some((variants) => variants.length === 0)) return undefined;
  for (const [result, set] of borrowed) {
    if (result.borrowed === undefined || set !== undefined) continue;
    report(
      {
        code: "directive-mismatch",
        message: `the statement of \`${result.name}\` returns no rows`,
        hint: "write a SELECT after `AS`",
      },
      result.span,
    );
  }
  const parameters = mergeParameters(query, answers.flat(), types, report);
  const merged = answers.map((variants) => mergeStatement(query, variants, report));
  const tables = new Map(
    query.embeds.map((embed) => [
      embed,
      outcomes.get(enquiry.probes.get(embed.table)?.[0] as Probe)?.shape?.sets[0],
    ]),
  );
  const embedded = merged.map((statement, index) =>
    index > 0 || tables.size === 0
      ? statement
      : { ...statement, sets: statement.sets.map((set) => placeEmbeds(set, tables, report)) },
  );
  const statements = applyDirectives(query, embedded, { types, borrowed, report });
  return hasErrors(enquiry.diagnostics) ? undefined : { parameters, statements };
}

/** Asks the database about every variant of every query, in one batch. */
export async function describeQueries(engine: Engine, queries: readonly Query[]): Promise<Described[]> {
  const types = await resolveDeclaredTypes(engine, queries);
  const enquiries = queries.map((query) => prepare(query, types));
  const probes = enquiries.flatMap((enquiry) => [...enquiry.probes.values()].flat());
  // By then the first requests are on their way. A failure shows again when the parser is needed.
  if (probes.length > 0) setTimeout(() => void warmUpParser().catch(() => undefined));
  const answered = probes.length === 0 ? [] : await engine.describe(probes.map((probe) => probe.request));
  const outcomes = new Map(probes.map((probe, index) => [probe, answered[index]]));
  return enquiries.map((enquiry) => ({
    description: conclude(enquiry, outcomes, types, engine.dialect),
    diagnostics: enquiry.diagnostics,
  }));
}
