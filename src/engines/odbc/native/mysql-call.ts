import type { CallMarker, RowItem } from "../../../runtime/odbc/contract.js";
import type { Dialect } from "../../../syntax/dialect.js";
import { tokenize } from "../../../syntax/lexer.js";
import { returnVariable } from "../../mysql/call-plan.js";
import type { CallShape, Problem, StatementShape } from "../../statement.js";

/** The native engine's plan, in which user variables stand for the OUT values. `inputs` are the first binds. */
interface VariablePlan {
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly own: readonly string[];
}

/** A buffer for this many characters; a longer value still arrives whole, in the driver's extra result set. */
const outSize = 16383;

function plainMarkers(call: CallShape): { bind: number }[] {
  return call.binds.map((_, bind) => ({ bind }));
}

/** ODBC binds a procedure's OUT values by itself, so markers take the variables' places again. */
function withMarkers(call: CallShape, { inputs, outputs }: VariablePlan, dialect: Dialect): CallShape {
  const markers: { bind?: number; out?: number }[] = [];
  let next = inputs.length;
  const pieces = tokenize(call.sql, dialect).map(({ kind, text }) => {
    if (kind === "marker") markers.push({ bind: next++ } satisfies CallMarker);
    if (kind !== "variable" || !outputs.includes(text)) return text;
    markers.push({
      ...(inputs.includes(text) && { bind: inputs.indexOf(text) }),
      out: outputs.indexOf(text),
    });
    return "?";
  });
  const outs = call.outs.map((out) => ({
    ...out,
    type: { ...out.type, ...(!out.type.large && { native: { size: outSize } }) },
  }));
  return { ...call, sql: pieces.join(""), outs, plan: { markers } };
}

/** Elsewhere a marker cannot be OUT, so a block sets the variables, does the work and selects them. */
function asBlock(call: CallShape, { inputs, outputs, own }: VariablePlan): CallShape {
  const settings = [
    ...inputs.map((name) => `${name} = ?`),
    ...own.filter((name) => !inputs.includes(name)).map((name) => `${name} = NULL`),
  ];
  const steps = [
    ...(settings.length > 0 ? [`SET ${settings.join(", ")}`] : []),
    call.sql.replace(/;\s*$/, ""),
    `SELECT ${outputs.join(", ")}`,
  ];
  const row = outputs.map((name, at): RowItem => (name === returnVariable ? "return" : at));
  return {
    ...call,
    sql: `BEGIN NOT ATOMIC\n${steps.join(";\n")};\nEND`,
    plan: { markers: plainMarkers(call), row },
  };
}

const bothKinds: Problem = {
  code: "unsupported-by-driver",
  message:
    "over ODBC, only a procedure whose OUT arguments are all markers can return both OUT values and result sets",
  hint: "write a marker, such as `:total`, for each OUT argument, or move the block into a procedure",
};

export function callOverOdbc(
  { sets }: StatementShape,
  call: CallShape,
  dialect: Dialect,
): CallShape | Problem {
  const plan = call.plan as unknown as VariablePlan;
  const assignment = `SET ${returnVariable} = `;
  if (plan.outputs.length === 0) return { ...call, plan: { markers: plainMarkers(call) } };
  if (call.sql.startsWith(assignment) && call.outs.length === 0) {
    return {
      ...call,
      sql: `SELECT ${call.sql.slice(assignment.length)}`,
      plan: { markers: plainMarkers(call), row: ["return"] },
    };
  }
  if (/^CALL\b/i.test(call.sql) && plan.own.length === plan.outputs.length)
    return withMarkers(call, plan, dialect);
  return sets.length === 0 ? asBlock(call, plan) : bothKinds;
}
