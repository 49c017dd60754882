import type { Part } from "../syntax/query.js";
import { addedText, between, outlineOf, type Landmark, type Place } from "./outline.js";
import type { Argument, Signature } from "./signature.js";
import { targetOf } from "./targets.js";

export const pageArguments: readonly Argument[] = ["page", "pageSize"].map((name) => ({
  name,
  key: name,
  type: { kind: "integer", name: "integer" },
  nullable: false,
  direction: "in",
  optional: false,
  list: false,
  spread: false,
  bound: true,
}));

const limits = /^(?:LIMIT|FETCH (?:FIRST|NEXT)|(?:SELECT|DISTINCT) TOP|OFFSET \S* ROWS?)\b/;
/** Clauses that must come after the paging clause. */
const closings =
  /^(?:FOR (?:UPDATE|SHARE|NO|KEY|READ|FETCH)|WITH (?:UR|CS|RS|RR|NC)|OPTIMIZE FOR|LOCK IN|OPTION \(|SKIP LOCKED)(?!\w)/;

function find(outline: readonly Landmark[], clause: RegExp): Landmark | undefined {
  return outline.find((_, at) =>
    clause.test(
      outline
        .slice(at, at + 3)
        .map(({ text }) => text)
        .join(" "),
    ),
  );
}

function partsOf({ query }: Signature): readonly Part[] {
  return query.statements[0]?.parts ?? [];
}

export function hasOwnLimit(signature: Signature): boolean {
  return find(outlineOf(partsOf(signature), signature.options), limits) !== undefined;
}

/** Where the query proper starts, after the tables of a WITH clause. */
function afterCommonTables(outline: readonly Landmark[]): Place | undefined {
  if (outline[0]?.text !== "WITH") return undefined;
  return outline.find(
    ({ text }, at) =>
      text === "SELECT" || (/^(?:\(|VALUES|TABLE)$/.test(text) && outline[at - 1]?.text === ")"),
  )?.start;
}

/** What stands before and after a query to count its rows. */
function counting({ rows, options }: Signature, hasWith: boolean): [before: string, after: string] {
  const { renames } = targetOf(options);
  const columns = rows[0]?.columns ?? [];
  const repeats = new Set(columns.map(({ name }) => name.toLowerCase())).size < columns.length;
  const names = `(${columns.map((_, index) => `c${String(index + 1)}`).join(", ")})`;
  if (renames === "with" && repeats)
    return [`${hasWith ? "," : "WITH"} all_rows ${names} AS (\n`, "\n) SELECT count(*) FROM all_rows"];
  const renamed = renames === "alias" && (repeats || columns.some(({ unnamed }) => unnamed));
  return ["SELECT count(*) FROM (\n", renamed ? `\n) all_rows ${names}` : "\n) all_rows"];
}

/** The two statements of a paged query. The runtime binds the offset in place of `page`. */
export function pagedStatements(signature: Signature): { readonly rows: Part[]; readonly count: Part[] } {
  const parts = partsOf(signature);
  const outline = outlineOf(parts, signature.options);
  const closing = find(outline, closings)?.start;
  const [offset, size] = [2, 1].map((fromEnd): Part => ({
    kind: "marker",
    parameter: signature.parameters.length - fromEnd,
    span: { start: 0, end: 0 },
  })) as [Part, Part];
  const paging =
    targetOf(signature.options).paging === "limit"
      ? [addedText("\nLIMIT "), size, addedText(" OFFSET "), offset]
      : [addedText("\nOFFSET "), offset, addedText(" ROWS FETCH NEXT "), size, addedText(" ROWS ONLY")];
  // Order does not change a count, and SQL Server forbids it in a subquery.
  const unordered = between(parts, undefined, find(outline, /^ORDER BY\b/)?.start ?? closing);
  // Db2 and SQL Server take WITH only at the start of a statement.
  const main = afterCommonTables(outline);
  const [before, after] = counting(signature, main !== undefined);
  const isolation = outline.find(
    ({ text }, at) => outline[at - 1]?.text === "WITH" && at > 1 && /^(?:UR|CS|RS|RR|NC)$/.test(text),
  )?.text;
  return {
    rows: [
      ...between(parts, undefined, closing),
      ...paging,
      ...(closing === undefined ? [] : [addedText("\n"), ...between(parts, closing, undefined)]),
    ],
    count: [
      ...(main === undefined ? [] : between(unordered, undefined, main)),
      addedText(before),
      ...between(unordered, main, undefined),
      addedText(after),
      // Without Db2's isolation clause, the count would wait for locks that the page reads past.
      ...(isolation === undefined ? [] : [addedText(`\nWITH ${isolation}`)]),
    ],
  };
}
