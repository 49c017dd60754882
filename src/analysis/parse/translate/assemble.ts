// Puts the clauses of a statement in the order that PostgreSQL takes them.
import { form, sign } from "../encoding.js";
import { Unreadable } from "../nodes.js";
import { itemsOf, textOf, type Clause, type ClauseName, type Draft } from "./draft.js";

function only(clauses: readonly Clause[], ...names: readonly ClauseName[]): Clause[] {
  return clauses.filter(({ name }) => names.includes(name));
}

function without(clauses: readonly Clause[], ...names: readonly ClauseName[]): Clause[] {
  return clauses.filter(({ name }) => !names.includes(name));
}

function listed(clauses: readonly Clause[], name: ClauseName): string[] {
  return only(clauses, name).flatMap(itemsOf);
}

export function assembleStatement(draft: Draft): string {
  const [start, ...all] = without(draft.clauses, "ignored", "conflict").map(normalise);
  if (start?.items[0]?.length !== 0) throw new Unreadable();
  const common = all[0]?.name === "with" ? all.slice(0, 1) : [];
  return `${textOf(common)} ${assembleBody(all.slice(common.length), draft)}`;
}

function normalise(clause: Clause): Clause {
  if (clause.name === "limit" && clause.items.length === 2) {
    const [offset, count] = itemsOf(clause);
    return { ...clause, items: [[`${count} OFFSET ${offset}`]] };
  }
  if (clause.name !== "values") return clause;
  // Db2 needs no brackets around a row of one value.
  const items = clause.items.map((row) =>
    row.length === 1 && row[0]?.startsWith("(") ? row : ["(", ...row, ")"],
  );
  return { ...clause, items };
}

function assembleBody(clauses: readonly Clause[], draft: Draft): string {
  const returning = listed(clauses, "returning");
  const rest = without(clauses, "returning");
  switch (clauses[0]?.name) {
    case "insert":
      return `${assembleInsert(rest, draft)} RETURNING ${[form("insert", String(draft.maySkip)), ...returning].join(", ")}`;
    case "update":
    case "delete":
      return [assembleUpdateOrDelete(rest), ...returning].join(", ");
    case "merge":
      return textOf(rest) + (returning.length > 0 ? ` RETURNING ${returning.join(", ")}` : "");
    default:
      return assembleQuery(clauses, draft);
  }
}

function assembleInsert(clauses: readonly Clause[], draft: Draft): string {
  const query = without(clauses, "insert", "insert set", "upsert", "upsert where");
  let rows = assembleQuery(query, draft);
  if (draft.columns.length > 0) {
    rows = `(${draft.columns.join(", ")}) VALUES (${listed(clauses, "insert set").join(", ")})`;
  } else if (query.length === 1 && listed(query, "values").join() === "()") {
    rows = "DEFAULT VALUES";
  }
  const assignments = listed(clauses, "upsert").join(", ");
  const conditions = listed(clauses, "upsert where");
  // Of several upserts, each has a condition of its own.
  const condition = only(clauses, "upsert").length > 1 ? form("unknown", ...conditions) : conditions[0];
  const where = conditions.length > 0 ? `WHERE ${condition}` : "";
  const upsert = assignments && `ON CONFLICT DO UPDATE SET ${assignments} ${where}`;
  return `${textOf(only(clauses, "insert"))} ${rows} ${upsert}`;
}

function assembleUpdateOrDelete(clauses: readonly Clause[]): string {
  const updates = clauses[0]?.name === "update";
  // In `DELETE a FROM a JOIN b`, the second list holds every table.
  const [named = [], from = []] = [listed(clauses, updates ? "update" : "delete"), listed(clauses, "from")];
  const tables = updates || from.length === 0 ? named : from;
  const bounds = textOf(only(clauses, "order", "top", "limit", "offset"));
  const rest = without(clauses.slice(1), "order", "top", "limit", "offset");
  const body = updates
    ? `UPDATE target ${textOf(rest)}`
    : `DELETE FROM target ${textOf(without(rest, "from"))}`;
  return `${body} RETURNING ${form("target", `(SELECT FROM ${tables.join(", ")} ${bounds})`)}`;
}

function assembleQuery(clauses: readonly Clause[], draft: Draft): string {
  if (clauses.at(-1)?.name === "serialized") {
    // FOR XML and FOR JSON make text of the rows, in any number of parts.
    const rows = `EXISTS (${assembleQuery(clauses.slice(0, -1), draft)})`;
    return `SELECT ${form("unknown", rows)} FROM ${form("unknown")}`;
  }
  if (clauses[0]?.name === "with")
    return `${textOf(clauses.slice(0, 1))} ${assembleQuery(clauses.slice(1), draft)}`;
  const arms: Clause[][] = [[]];
  for (const clause of clauses) {
    if (clause.name === "set operator") arms.push([clause]);
    else arms.at(-1)?.push(clause);
  }
  const [first = [], ...others] = arms;
  if (others.length === 0) return assembleSelect(first);
  const ending = only(arms.at(-1) ?? [], "order", "limit", "offset");
  const armText = (arm: readonly Clause[]): string =>
    `(${assembleSelect(arm.filter((each) => !ending.includes(each)))})`;
  let text = armText(first);
  for (const [operator, ...arm] of others) {
    const head = operator?.head ?? "";
    if (draft.has("flat set operations") && head.startsWith("INTERSECT")) text = `(${text})`;
    text += ` ${head} ${armText(arm)}`;
  }
  return `${text} ${textOf(ending)}`;
}

function assembleSelect(clauses: readonly Clause[]): string {
  const hierarchy = listed(clauses, "hierarchy");
  const rest = [...without(clauses, "top", "hierarchy"), ...only(clauses, "top")];
  if (hierarchy.length === 0) return textOf(rest);
  // CONNECT BY repeats and drops rows, and proves nothing about those that it keeps.
  const filters = [form("unknown", ...hierarchy), ...listed(clauses, "where").map((where) => `(${where})`)];
  const where = `WHERE ${filters.join(` AND ${sign("and")} AND `)}`;
  return `${textOf(only(rest, "select", "from"))} ${where} ${textOf(without(rest, "select", "from", "where"))}`;
}
