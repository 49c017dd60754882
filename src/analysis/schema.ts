import type { Dialect } from "../syntax/dialect.js";
import { isKeyword, significant, tokenize } from "../syntax/lexer.js";
import type { Catalog, Relation, UserFunction } from "./catalog.js";
import type { Facts } from "./facts/facts.js";
import { parseStatements } from "./parse/parse-statements.js";
import type { SqlType } from "./sql-type.js";
import type { Source, StatementNode } from "./tree.js";
import type { Rows } from "./value.js";
import { nodesIn, type Node } from "./walk.js";

/** The query of a view's definition, which may be a whole CREATE VIEW. */
function queryOf(definition: string, dialect: Dialect): string {
  const tokens = significant(tokenize(definition, dialect));
  const opening = isKeyword(tokens[0], "CREATE", "ALTER")
    ? tokens.find((token) => isKeyword(token, "AS"))
    : undefined;
  const query = definition.slice(opening?.end, tokens.findLast((token) => token.text !== ";")?.end);
  return query.replace(/\bWITH\s+(?:(?:(?:CASCADED|LOCAL)\s+)?CHECK\s+OPTION|READ\s+ONLY)$/i, "");
}

async function ask<Question, Answer>(
  answers: Map<string, Answer | undefined>,
  questions: ReadonlyMap<string, Question>,
  read: (questions: Question[]) => Promise<(Answer | undefined)[]>,
): Promise<Answer[]> {
  const fresh = [...questions].filter(([key]) => !answers.has(key));
  const found = fresh.length === 0 ? [] : await read(fresh.map(([, question]) => question));
  fresh.forEach(([key], at) => answers.set(key, found[at]));
  return found.filter((answer) => answer !== undefined);
}

/** The part of the catalog that the statements so far have named, so that the rules need not wait for it. */
export class Schema {
  readonly functions = new Map<string, UserFunction | undefined>();
  readonly types = new Map<string, SqlType | undefined>();
  readonly definitions = new Map<Relation, StatementNode | undefined>();
  /** Each view is analysed once. */
  readonly views = new Map<Relation, Rows | undefined>();
  private readonly relations = new Map<string, Relation | undefined>();
  private readonly keys = new WeakMap<Node, string>();
  private readonly catalog: Catalog;
  private readonly dialect: Dialect;
  private readonly facts: Facts;

  constructor(catalog: Catalog, dialect: Dialect, facts: Facts) {
    this.catalog = catalog;
    this.dialect = dialect;
    this.facts = facts;
  }

  relation(source: Source): Relation | undefined {
    return this.relations.get(this.keys.get(source) ?? "");
  }

  private pathOf(node: Node): readonly string[] | undefined {
    if (node.kind === "table") return node.path;
    // SQLite's table-valued functions are virtual tables.
    return node.kind === "function" && this.facts.dynamicTypes ? [node.call.name] : undefined;
  }

  /** One round for the statements, and one more for each level of views. `homes` are the views' schemas. */
  async load(
    statements: readonly (StatementNode | undefined)[],
    homes: readonly (string | undefined)[] = [],
  ): Promise<void> {
    const paths = new Map<string, readonly string[]>();
    const functions = new Map<string, string>();
    const types = new Map<string, string>();
    statements.forEach((statement, at) => {
      const home = homes[at];
      for (const node of nodesIn(statement)) {
        if (node.kind === "call") functions.set(node.name, node.name);
        if (node.kind === "cast" && !this.facts.dynamicTypes) types.set(node.type, node.type);
        const written = this.pathOf(node);
        if (written === undefined) continue;
        const path = home !== undefined && written.length === 1 ? [home, ...written] : written;
        const key = JSON.stringify(path);
        this.keys.set(node, key);
        paths.set(key, path);
      }
    });
    const { catalog } = this;
    // One after another, since an engine's connection may take only one question at a time.
    const relations = await ask(this.relations, paths, (wanted) => catalog.relations(wanted));
    await ask(this.functions, functions, (wanted) => catalog.functions(wanted));
    await ask(this.types, types, (wanted) => catalog.types(wanted));

    const views = relations.filter((relation) => relation.definition !== undefined);
    if (views.length === 0) return;
    const queries = views.map((view) => queryOf(view.definition ?? "", this.dialect));
    const definitions = await parseStatements(queries, this.dialect);
    views.forEach((view, at) => this.definitions.set(view, definitions[at]));
    await this.load(definitions, this.facts.viewsUseOwnSchema ? views.map((view) => view.schema) : []);
  }
}
