import { hash as digestOf } from "node:crypto";
import type { Description } from "../../engines/description.js";
import type { Query, Statement, TypeDeclaration } from "../../syntax/query.js";

// Stored snapshots hold these digests, so what goes into them may change only with the format's version.

function hash(value: unknown, length: number): string {
  return digestOf("sha256", JSON.stringify(value)).slice(0, length);
}

/** All of a query that its description depends on. Its comments, its name and most modes can change freely. */
export function queryDigest(query: Query): string {
  const text = ({ span }: Statement): string => query.source.text.slice(span.start, span.end);
  const typed = ({ type, nullable }: TypeDeclaration): unknown[] => [type, nullable];
  const parts = [
    query.mode === "call",
    query.statements.map(text),
    query.parameters.map(({ name, mark, list, members, declared }) => [
      name,
      mark,
      list,
      members?.map((member) => [member.name, member.required]),
      declared && [declared.direction, ...typed(declared)],
    ]),
    query.choices.map(({ name, options }) => [name, options.map(({ sql }) => sql.text)]),
    query.columns.map((column) => [column.name, ...typed(column)]),
    query.results.map(({ name, columns, borrowed }) => [
      name,
      columns?.map((column) => [column.name, ...typed(column)]),
      borrowed && text(borrowed),
    ]),
  ];
  return hash(parts, 16);
}

/** Shows an entry that was edited, or merged from two that each held for another schema. */
export function checksum({ parameters, statements }: Description): string {
  return hash([parameters, statements], 8);
}
