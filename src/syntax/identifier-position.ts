import { expectsOperand } from "./operand-position.js";
import { beforeInto, spelling, type Site } from "./sites.js";
import { isName, wordSet } from "./token.js";

export type IdentifierRole = "table" | "column" | "name" | "sort direction";

const afterSortKey = wordSet(", ) ; ASC DESC NULLS COLLATE LIMIT OFFSET FETCH FOR HAVING ORDER UNION WITH");

/** What stands at the site, where that cannot be a value. `site.next` is what follows the whole placeholder. */
export function identifierRole(site: Site): IdentifierRole | undefined {
  const { clause, group } = site;
  const previous = spelling(site.previous);
  const beforeThat = spelling(site.beforeThat);
  const next = spelling(site.next);
  if (previous === "." ? beforeThat !== "." : next === "." && site.afterNext?.text !== ".") return "name";
  if (previous === "AS" || previous === "CALL") return "name";
  if (previous === "JOIN" || previous === "TABLE" || previous === "TRUNCATE") return "table";
  if (previous === "INTO" && beforeInto.has(beforeThat)) return "table";
  if (previous === "UPDATE") return next === "=" ? "column" : "table";
  if (group.afterTarget && clause === "" && (previous === "(" || previous === ",")) return "column";
  const startsItem = previous === clause || previous === "," || previous === "BY";
  // `FROM :a TO :b` is a period of a temporal table.
  if (clause === "FROM" && group.query && startsItem && next !== "TO" && beforeThat !== "DISTINCT")
    return "table";
  if (clause === "SET" && group.query && startsItem && next === "=") return "column";
  if ((clause !== "ORDER" && clause !== "GROUP") || (next !== "" && !afterSortKey.has(next)))
    return undefined;
  if (startsItem) return "column";
  const followsKey =
    previous === ")" ||
    (isName(site.previous) &&
      ["BY", ",", "."].includes(beforeThat) &&
      !expectsOperand(site.previous, site.beforeThat));
  return clause === "ORDER" && followsKey ? "sort direction" : undefined;
}

const examples: Readonly<Record<IdentifierRole, string>> = {
  table: "pets: pet",
  column: "newest: created_at",
  name: "first: some_name",
  "sort direction": "down: DESC",
};

export function choiceHint(name: string, role: IdentifierRole): string {
  return `only values can be bound: write \`:${name}\` here, and list each ${role} it may stand for under the header, as in \`-- @choice ${name} ${examples[role]}\``;
}
