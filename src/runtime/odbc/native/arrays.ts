import type { RawResult, Request } from "../../core/definition.js";
import { hasStreams } from "../../core/streamed-value.js";
import { direction, indicator, statementAttribute } from "../binding/codes.js";
import { SQLBindParameter, SQLExecute, SQLSetStmtAttr } from "../binding/functions.js";
import type { Link } from "../binding/link.js";
import { Memory } from "../binding/memory.js";
import { OdbcError } from "../binding/odbc-error.js";
import type { Statement } from "../binding/statement.js";
import { aligned, inputSlot } from "./bind-inputs.js";
import type { Interrupter } from "./interrupter.js";
import type { Binding } from "./parameters.js";
import { readResults } from "./results.js";

const mostSets = 1000;
const mostBytes = 4 * 1024 * 1024;
const setError = 5;

/** The bindings of consecutive requests that can run as one array; fewer than two where they cannot. */
export function arrayFrom(link: Link, requests: readonly Request[], start: number): Binding[][] {
  const { sql, definition, values } = requests[start] as Request;
  const { arrays } = link.quirks;
  // Only `:bulk`, which has `maxRows`, is content with the total.
  const counted = arrays === "each" || (arrays === "total" && "maxRows" in definition);
  const needsId = "insertId" in definition && !("maxRows" in definition);
  if (
    !counted ||
    definition.prepare === false ||
    needsId ||
    values.length === 0 ||
    values.length > 200 ||
    (definition.columns ?? []).length > 0
  )
    return [];
  const sets: Binding[][] = [];
  let widest = 0;
  for (const request of requests.slice(start, start + mostSets)) {
    if (request.sql !== sql || hasStreams(request)) break;
    const set = request.values.map((_, index) => inputSlot(link, request, index).binding);
    widest = set.reduce((most, { bytes }) => Math.max(most, bytes?.length ?? 0), widest);
    const alike = set.every(
      ({ cType, sqlType }, index) =>
        cType === (sets[0] ?? set)[index]?.cType && sqlType === (sets[0] ?? set)[index]?.sqlType,
    );
    if (!alike || widest * set.length * sets.length > mostBytes) break;
    sets.push(set);
  }
  return sets;
}

const fixedWidths = new Map([
  [-7, 1],
  [-16, 4],
  [-25, 8],
  [8, 8],
]);

function bindColumn(statement: Statement, index: number, column: readonly Binding[]): Memory {
  const { lengthBytes, quirks } = statement.link;
  const most = (measure: (binding: Binding) => number): number => Math.max(...column.map(measure));
  const { cType, sqlType } = column[0] as Binding;
  const width = fixedWidths.get(cType) ?? aligned(most(({ bytes }) => bytes?.length ?? 0) + 4);
  const values = column.length * 8;
  const memory = new Memory(values + column.length * width);
  column.forEach(({ bytes }, row) => {
    memory.setLong(row * lengthBytes, lengthBytes, bytes?.length ?? indicator.null);
    if (bytes !== undefined) memory.bytes.set(bytes, values + row * width);
  });
  const given = (binding: Binding): boolean => binding.bytes !== undefined;
  const digits = most((binding) => (given(binding) ? binding.digits : 0));
  const size = quirks.strideIsSize
    ? width
    : Math.max(1, most((binding) => (given(binding) ? binding.size - binding.digits : 0)) + digits);
  statement.now(
    SQLBindParameter,
    index + 1,
    direction.in,
    cType,
    sqlType,
    size,
    digits,
    memory.address + values,
    width,
    memory,
  );
  return memory;
}

/** Runs a prepared statement once for each set. Where the driver gives only a total, the first result holds it. */
export async function executeArray(
  statement: Statement,
  sets: readonly Binding[][],
  interrupter: Interrupter,
): Promise<RawResult[]> {
  const statuses = new Memory(2 * sets.length);
  statement.now(SQLSetStmtAttr, statementAttribute.parameterSetSize, sets.length, 0);
  statement.now(SQLSetStmtAttr, statementAttribute.parameterStatuses, statuses, 0);
  statement.bound = [
    statuses,
    ...(sets[0] ?? []).map((_, index) =>
      bindColumn(
        statement,
        index,
        sets.map((set) => set[index] as Binding),
      ),
    ),
  ];
  await statement.call(SQLExecute);
  // A failure in one set is only a warning for the call.
  if (sets.some((_, index) => statuses.short(2 * index) === setError))
    throw new OdbcError(statement.warnings);
  const { counts } = await readResults(statement, [], interrupter);
  if (statement.link.quirks.arrays === "each" && counts.length !== sets.length)
    throw OdbcError.of("HY000", "the driver did not report a row count for each item of the batch");
  return sets.map((_, index) => ({
    names: [],
    rows: [],
    rowCount: Math.max(0, counts[index] ?? 0),
    warnings: statement.warnings.splice(0),
  }));
}
