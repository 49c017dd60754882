import type { Report } from "../engines/describe/report.js";
import { allParts } from "../engines/describe/variants.js";
import { bulkInsertOf } from "./bulk-row.js";
import { modeTable } from "./modes.js";
import { hasOwnLimit } from "./paging.js";
import type { Signature } from "./signature.js";
import { isPrimitive } from "./value-types.js";

type Misfit = readonly [problem: string, hint: string];

function callMisfit({ mode, statements, parameters, query, call }: Signature): Misfit | undefined {
  const isCall = statements.some((statement) => statement.kind === "call");
  if (mode === "call" && !isCall)
    return ["is for a procedure call", "use `:many` or `:one` for rows, or `:exec` for none"];
  const results =
    (statements[0]?.sets.length ?? 0) +
    Number(Boolean(call?.outs.length)) +
    Number(call?.returnValue !== undefined);
  if (call !== undefined && (mode === "call" || (results <= 1 && call.returnValue === undefined))) {
    const varies = allParts(query.statements[0]?.parts ?? []).some(
      ({ kind }) => kind !== "text" && kind !== "marker",
    );
    return varies
      ? ["cannot hold a list, a choice or an `@if` block", "pass the value to the routine, and let it decide"]
      : undefined;
  }
  const dropsResults =
    modeTable[mode].needs === "nothing" && parameters.every(({ direction }) => direction === "in");
  return isCall && !dropsResults
    ? ["would lose the OUT values and result sets of a call", "use `:call`"]
    : undefined;
}

function resultMisfit(signature: Signature): Misfit | undefined {
  const { mode, rows, statements } = signature;
  const spec = modeTable[mode];

  const fields = rows[0]?.fields ?? [];
  if ((spec.needs === "rows" || spec.needs === "column") && rows.length === 0) {
    return ["needs a statement that returns rows", "add RETURNING, or use `:exec`"];
  }
  if (spec.needs === "column" && fields.length !== 1) {
    return [
      `needs exactly one column, and the query has ${String(fields.length)}`,
      `select one column, or use \`:${mode === "value" ? "one" : "many"}\``,
    ];
  }
  if (mode === "execlastid" && statements[0]?.insertId === undefined) {
    return ["needs an INSERT on a database that reports the new id", "add `RETURNING id`, and use `:value!`"];
  }
  return undefined;
}

function formMisfit(signature: Signature): Misfit | undefined {
  const { mode, statements, parameters, query, rows, keying, options } = signature;
  if ((mode === "page" || mode === "stream") && statements[0]?.kind !== "select")
    return ["needs a SELECT", "use `:many`"];
  if (mode === "page" && hasOwnLimit(signature))
    return ["adds the LIMIT and OFFSET itself", "remove the query's own"];
  if (modeTable[mode].takesItems === true && parameters.length + query.choices.length === 0) {
    return ["runs once for each item of an array, but the query has no parameters", "use `:exec` or `:many`"];
  }
  if (mode === "bulk" && bulkInsertOf(signature) === undefined) {
    const hint =
      "in an upsert, refer to the new row as `excluded.x` or `VALUES(x)`; for any other statement use `:batchexec`";
    return [
      "needs an INSERT with one row of VALUES that holds every parameter, and no list, choice or `@if`",
      hint,
    ];
  }
  if (
    query.embeds.length > 0 &&
    (query.tuples || query.value !== undefined || modeTable[mode].needs === "column")
  ) {
    return ["cannot give an embedded table as a plain value or in a tuple", "use `:one` or `:many`"];
  }
  const key = keying && rows[0]?.columns[keying.key];
  if (key !== undefined && (key.lob === true || !isPrimitive(key, options))) {
    return [
      `cannot key a Map by \`${key.key}\`, since objects are compared by identity`,
      "name another column with `@key`, or cast this one to text",
    ];
  }
  return undefined;
}

/** Reports a mode that does not fit what the statement takes and returns. */
export function checkMode(signature: Signature, report: Report): void {
  const misfit = callMisfit(signature) ?? resultMisfit(signature) ?? formMisfit(signature);
  if (misfit !== undefined)
    report({ code: "mode-mismatch", message: `\`:${signature.mode}\` ${misfit[0]}`, hint: misfit[1] });
}
