import { didYouMean } from "../../diagnostics/suggest.js";
import type { ColumnDirective, Query, ResultDirective } from "../../syntax/query.js";
import type { DescribedStatement } from "../description.js";
import type { ResultColumn, ResultSet } from "../statement.js";
import type { DeclaredTypes } from "./probe.js";
import type { Report } from "./report.js";
import { canBeReadAs } from "./type-families.js";

export interface DirectiveContext {
  readonly types: DeclaredTypes;
  /** The shapes of `@result … AS SELECT`. */
  readonly borrowed: ReadonlyMap<ResultDirective, ResultSet | undefined>;
  readonly report: Report;
}

/** A column's name without the `!` or `?` of an alias that states its nullability. */
export function bareName(column: Pick<ResultColumn, "name">): string {
  return column.name.replace(/(?<=.)[!?]$/u, "");
}

function folded(name: string): string {
  return name.replace(/[\s_-]/g, "").toLowerCase();
}

/** The columns that a directive means by `name`: those spelt so, else those whose key it is. */
export function columnsNamed(
  columns: readonly ResultColumn[],
  name: string,
  sets: readonly ResultSet[],
): ResultColumn[] {
  const exact = columns.filter((column) => bareName(column) === name);
  if (exact.length > 0) return exact;
  const position = (column: ResultColumn): number =>
    Math.max(...sets.map((set) => set.columns.indexOf(column))) + 1;
  return columns.filter(
    (column) => folded(bareName(column) || `column${String(position(column))}`) === folded(name),
  );
}

export function reportNoColumn(
  directive: Pick<ColumnDirective, "name" | "span">,
  columns: readonly ResultColumn[],
  report: Report,
): void {
  const names = columns.map(bareName).filter((name) => name !== "");
  const hint =
    didYouMean(directive.name, names) ??
    (names.length === 0 ? "remove the directive" : `its columns are ${names.join(", ")}`);
  report(
    { code: "directive-mismatch", message: `the query has no column \`${directive.name}\``, hint },
    directive.span,
  );
}

function declare(
  column: ResultColumn,
  directive: ColumnDirective,
  { types, report }: DirectiveContext,
): ResultColumn {
  const declared = directive.type === undefined ? undefined : types.get(directive.type);
  if (declared !== undefined && !canBeReadAs(column.type, declared)) {
    const message = `\`${directive.name}\` is declared ${directive.type ?? ""}, but the database says ${column.type.name}`;
    report(
      { code: "directive-mismatch", message, hint: "correct the type, or cast the column in the query" },
      directive.span,
    );
  }
  return { ...column, type: declared ?? column.type, nullable: directive.nullable ?? column.nullable };
}

function declaredSet(set: ResultSet, result: ResultDirective, context: DirectiveContext): ResultSet {
  const { name } = result;
  if (result.columns === undefined) {
    return {
      name,
      columns: set.columns.length > 0 ? set.columns : (context.borrowed.get(result)?.columns ?? []),
    };
  }
  if (set.columns.length > 0 && set.columns.length !== result.columns.length) {
    const message = `\`${name}\` is declared with ${String(result.columns.length)} column(s), but the database says ${String(set.columns.length)}`;
    context.report(
      {
        code: "directive-mismatch",
        message,
        hint: `its columns are ${set.columns.map(bareName).join(", ")}`,
      },
      result.span,
    );
    return set;
  }
  const columns = result.columns.map((directive, index) => {
    const unknown: ResultColumn = {
      name: directive.name,
      type: { kind: "unknown", name: "unknown" },
      nullable: true,
    };
    const column = set.columns[index] ?? unknown;
    if (column.unnamed === true) return declare({ ...column, name: directive.name }, directive, context);
    if (folded(bareName(column)) !== folded(directive.name))
      reportNoColumn(directive, [column], context.report);
    return declare(column, directive, context);
  });
  return { name, columns };
}

function withAliasMarks(column: ResultColumn): ResultColumn {
  return column.unnamed === true || bareName(column) === column.name
    ? column
    : { ...column, nullable: column.name.endsWith("?") };
}

/** Applies `@result`, the `"total!"` aliases and `@column`, checking each against what the database said. */
export function applyDirectives(
  query: Query,
  statements: readonly DescribedStatement[],
  context: DirectiveContext,
): DescribedStatement[] {
  let sets = statements
    .flatMap((statement) => statement.sets)
    .map((set, index) => {
      const result = query.results[index];
      const { columns, ...rest } = result === undefined ? set : declaredSet(set, result, context);
      return { ...set, ...rest, columns: columns.map(withAliasMarks) };
    });
  const extra = query.results[sets.length];
  if (extra !== undefined) {
    const message = `\`${extra.name}\` is declared, but the query has ${sets.length === 0 ? "no" : `only ${String(sets.length)}`} result set(s)`;
    context.report({ code: "directive-mismatch", message, hint: "remove this `@result` line" }, extra.span);
  }
  for (const directive of query.columns) {
    const all = sets.flatMap((set) => set.columns);
    const meant = columnsNamed(all, directive.name, sets);
    if (meant.length === 0) reportNoColumn(directive, all, context.report);
    sets = sets.map((set) => ({
      ...set,
      columns: set.columns.map((column) =>
        meant.includes(column) ? declare(column, directive, context) : column,
      ),
    }));
  }
  return statements.map((statement) => ({ ...statement, sets: sets.splice(0, statement.sets.length) }));
}
