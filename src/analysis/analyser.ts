import type { Dialect } from "../syntax/dialect.js";
import type { AnalysedParameter, Analyser, Analysis, AnalysisInput, InputParameter } from "./analysis.js";
import type { Catalog } from "./catalog.js";
import { Context } from "./context.js";
import { dialectFacts } from "./facts/dialect-facts.js";
import type { Facts } from "./facts/facts.js";
import { parseStatements } from "./parse/parse-statements.js";
import { rootScope, statementRows } from "./rules/query.js";
import { nullability } from "./rules/reuse.js";
import { Schema } from "./schema.js";
import type { StatementNode } from "./tree.js";
import { isQuery } from "./walk.js";

/** One parameter's type may give another's, and a column's type and nullability may rest on both. */
const maxPasses = 4;

function kindOf(statement: StatementNode): Analysis["kind"] {
  const { kind } = statement;
  if (kind === "insert" || kind === "update" || kind === "delete") return kind;
  return isQuery(statement) ? "select" : "other";
}

function isSettled(believed: InputParameter, found: AnalysedParameter | undefined): boolean {
  return believed.type?.name === found?.type?.name && (believed.nullable ?? false) === found?.nullable;
}

function analyseStatement(
  statement: StatementNode,
  input: AnalysisInput,
  schema: Schema,
  facts: Facts,
): Analysis {
  let beliefs = input.parameters;
  for (let pass = 1; ; pass++) {
    const context = new Context(facts, schema, beliefs);
    const rows = statementRows(statement, rootScope(context));
    const found = input.parameters.map((given, index) => context.uses.conclude(given, index));
    const isLast =
      beliefs.every((believed, index) => isSettled(believed, found[index])) || pass === maxPasses;
    if (!isLast) {
      beliefs = beliefs.map((believed, index) => ({
        ...believed,
        type: found[index]?.type ?? believed.type,
        nullable: found[index]?.nullable,
      }));
      continue;
    }
    const nullable = nullability(rows);
    const columns = rows.columns.map(({ name, unnamed = false, expanded = false, value }, at) => ({
      name,
      unnamed,
      expanded,
      type: value.type,
      nullable: context.doubted || nullable[at] !== false,
      origin: value.origin,
      small: value.range !== undefined,
    }));
    return {
      kind: kindOf(statement),
      columns: rows.open ? undefined : columns,
      parameters: found.map((parameter, index) => ({
        ...parameter,
        type: beliefs[index]?.type,
        nullable: beliefs[index]?.nullable ?? false,
      })),
      singleRow: rows.atLeastOne && rows.atMostOne && !context.doubted,
      nullableNotIn: context.nullableNotIn,
    };
  }
}

export function createAnalyser(dialect: Dialect, catalog: Catalog): Analyser {
  const facts = dialectFacts[dialect.name];
  const schema = new Schema(catalog, dialect, facts);
  let idle: Promise<unknown> = Promise.resolve();
  return {
    async analyse(inputs) {
      if (inputs.length === 0) return [];
      const statements = await parseStatements(
        inputs.map(({ sql }) => sql),
        dialect,
      );
      const loaded = idle.then(() => schema.load(statements));
      idle = loaded.catch(() => undefined);
      await loaded;
      return inputs.map((input, at) => {
        const statement = statements[at];
        try {
          return statement && analyseStatement(statement, input, schema, facts);
        } catch (error) {
          if (error instanceof RangeError) return undefined;
          throw error;
        }
      });
    },
  };
}
