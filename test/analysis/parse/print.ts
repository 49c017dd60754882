// Prints a tree as SQL with brackets around everything that was grouped.
import { parseStatements } from "../../../src/analysis/parse/parse-statements.js";
import type * as Tree from "../../../src/analysis/tree.js";
import type { Dialect } from "../../../src/syntax/dialect.js";

type Part = string | false | undefined;

const words = (...parts: Part[]) => parts.filter(Boolean).join(" ");
const list = (items: readonly Tree.Expression[]) => items.map(expression).join(", ");
const listed = (head: string, items: readonly Tree.Expression[]) =>
  items.length > 0 && `${head} ${list(items)}`;
const clause = (head: string, value: Tree.Expression | undefined) => value && `${head} ${expression(value)}`;
const names = (columns: readonly string[] = []) => (columns.length > 0 ? `(${columns.join(", ")})` : "");

export async function reprint(sql: string, dialect: Dialect): Promise<string | undefined> {
  const [tree] = await parseStatements([sql], dialect);
  return tree && statement(tree);
}

function expression(node: Tree.Expression): string {
  const not = "negated" in node && node.negated && "not";
  switch (node.kind) {
    case "column":
      return node.path.join(".");
    case "star":
      return [...node.qualifier, "*"].join(".");
    case "literal":
      return node.type === "string"
        ? `'${node.text}'`
        : node.type === "binary"
          ? `x'${node.text}'`
          : node.text;
    case "parameter":
      return `$${node.index + 1}`;
    case "operator": {
      const [left, right, escape] = node.operands.map(expression);
      if (right === undefined) return `(${node.operator} ${left})`;
      return `(${words(left, node.operator, right, escape && `escape ${escape}`)})`;
    }
    case "and":
    case "or":
      return `(${node.operands.map(expression).join(` ${node.kind} `)})`;
    case "not":
      return `(not ${expression(node.operand)})`;
    case "is":
      return `(${words(expression(node.operand), "is", not, node.test)})`;
    case "distinct":
      return `(${words(expression(node.left), "is", not, "distinct from", expression(node.right))})`;
    case "between":
      return `(${words(expression(node.operand), not, clause("between", node.low), clause("and", node.high))})`;
    case "inList":
      return `(${words(expression(node.operand), not, `in (${list(node.items)})`)})`;
    case "compareQuery":
      return `(${expression(node.operand)} ${node.operator} ${node.quantifier} (${statement(node.query)}))`;
    case "compareArray":
      return `(${expression(node.operand)} ${node.operator} ${node.quantifier} (${expression(node.array)}))`;
    case "exists":
    case "arrayQuery":
      return `${node.kind}(${statement(node.query)})`;
    case "subquery":
      return `(${statement(node.query)})`;
    case "case": {
      const branches = node.branches.map(({ when, result }) =>
        words(clause("when", when), clause("then", result)),
      );
      return words(
        clause("case", node.operand) ?? "case",
        ...branches,
        clause("else", node.otherwise),
        "end",
      );
    }
    case "cast":
      return `${node.orNull ? "try_cast" : "cast"}(${expression(node.operand)} as ${node.type})`;
    case "interval":
      return `interval ${expression(node.amount)} ${node.unit}`;
    case "collate":
      return `(${expression(node.operand)} collate nocase)`;
    case "call":
      return call(node);
    case "row":
    case "array":
      return `${node.kind}(${list(node.items)})`;
    case "subscript":
      return `${expression(node.operand)}[${words(node.slice && "slice", list(node.indexes))}]`;
    case "field":
      return `(${expression(node.operand)}).${node.name}`;
    case "default":
      return "default";
    case "unknown":
      return `?(${list(node.operands)})`;
  }
}

function call({ schema, name, over, ...node }: Tree.Call): string {
  const order = listed("order by", node.orderBy);
  const frame = over?.frame;
  return words(
    `${schema ? `${schema}.` : ""}${name}(${words(node.distinct && "distinct", list(node.arguments), !node.withinGroup && order)})`,
    node.withinGroup && `within group (${order})`,
    clause("filter", node.filter),
    over &&
      `over (${words(
        listed("partition by", over.partitionBy),
        listed("order by", over.orderBy),
        frame &&
          words(
            frame.start,
            "to",
            frame.end,
            listed("by", frame.offsets),
            frame.excludesCurrent && "exclude",
          ),
      )})`,
  );
}

function source(node: Tree.Source): string {
  return words(unnamedSource(node), node.alias && `as ${node.alias.name}${names(node.alias.columns)}`);
}

function unnamedSource(node: Tree.Source): string {
  switch (node.kind) {
    case "table":
      return node.path.join(".");
    case "join": {
      const condition = clause("on", node.on) ?? (node.using.length > 0 && `using ${names(node.using)}`);
      const type = words(node.natural && "natural", node.type !== "inner" && node.type, "join");
      return `(${words(source(node.left), type, source(node.right), condition)})`;
    }
    case "derived":
      return words(node.lateral && "lateral", `(${statement(node.query)})`);
    case "function":
      return words(call(node.call), node.ordinality && "with ordinality");
    case "changed":
      return `${node.old ? "old" : "new"} table (${statement(node.change)})`;
    case "unknown":
      return `?(${list(node.operands)})`;
  }
}

const items = (all: readonly Tree.Item[]) =>
  all
    .map((item) => words(expression(item.expression), item.alias !== undefined && `as ${item.alias}`))
    .join(", ");

const assignments = (all: readonly Tree.Assignment[]) =>
  all.length > 0 &&
  `set ${all.map(({ columns, value }) => `${columns.map((path) => path.join(".")).join("+")} = ${expression(value)}`).join(", ")}`;

function statement(node: Tree.StatementNode): string {
  const tables = node.with.map(
    (table) =>
      `${table.recursive ? "recursive " : ""}${table.name}${names(table.columns)} as (${statement(table.body)})`,
  );
  return words(
    tables.length > 0 && `with ${tables.join(", ")}`,
    body(node),
    "orderBy" in node && listed("order by", node.orderBy),
    "limit" in node && clause("limit", node.limit),
    "offset" in node && clause("offset", node.offset),
    "returning" in node && node.returning && `returning ${items(node.returning)}`,
  );
}

function body(node: Tree.StatementNode): string {
  switch (node.kind) {
    case "select":
      return words(
        node.distinct ? "select distinct" : "select",
        listed("distinct on", node.distinctOn),
        items(node.items),
        node.from && `from ${source(node.from)}`,
        clause("where", node.where),
        node.groupBy && listed("group by", node.groupBy.expressions),
        node.groupBy && listed("optional", node.groupBy.optional),
        node.groupBy?.hasEmptySet && "with total",
        clause("having", node.having),
      );
    case "setOperation":
      return words(
        `(${statement(node.left)})`,
        node.operator,
        node.all && "all",
        `(${statement(node.right)})`,
      );
    case "values":
      return `values ${node.rows.map((row) => `(${list(row)})`).join(", ")}`;
    case "insert":
      return words(
        node.maySkip ? "insert or skip" : "insert",
        source(node.table) + names(node.columns),
        node.source && statement(node.source),
        node.upsert &&
          words("upsert", assignments(node.upsert.assignments), clause("where", node.upsert.where)),
      );
    case "merge":
      return words(
        "merge",
        source(node.table),
        "using",
        source(node.from),
        listed("on", node.conditions),
        assignments(node.assignments),
      );
    default:
      return words(
        node.kind,
        source(node.table),
        assignments(node.assignments),
        node.from && `from ${source(node.from)}`,
        clause("where", node.where),
      );
  }
}
