import type { SqlType } from "../../analysis/sql-type.js";
import type { Span } from "../../diagnostics/source.js";
import type { RewrittenSql } from "../rewrite-markers.js";
import type { CallShape, Marker, StatementRequest } from "../statement.js";
import { applyEdits } from "./edits.js";

/** A place in a call that takes a value back. */
export interface Output {
  readonly name: string;
  readonly type: SqlType;
  readonly span: Span;
  readonly marker: Marker | undefined;
  /** Its marker's value is also sent. */
  readonly inout: boolean;
  /** Where the query names a user variable of its own. */
  readonly variable?: string;
  /** In a block, every use of its marker, with the text that must go before the variable. */
  readonly uses?: readonly (Span & { readonly lead: string })[];
}

export interface WrittenPlan {
  readonly request: StatementRequest;
  /** The part of the request's text that is sent, and what goes before it. */
  readonly body: Span;
  readonly prefix: string;
  readonly outputs: readonly Output[];
  readonly returns?: SqlType;
}

export const returnVariable = "@sqlwright_0";

/** A driver cannot bind OUT markers, so user variables take their places. */
export function planCall({ request, body, prefix, outputs, returns }: WrittenPlan): CallShape & RewrittenSql {
  const variables = outputs.map(({ variable }, at) => variable ?? `@sqlwright_${at + 1}`);
  const places = outputs.flatMap(({ span, uses = [{ ...span, lead: "" }] }, at) =>
    uses.map(({ start, end, lead }) => ({ start, end, text: lead + (variables[at] ?? "") })),
  );
  const bound = request.markers.filter(
    ({ start }) => start >= body.start && !places.some((place) => start >= place.start && start < place.end),
  );
  const rewritten = applyEdits(request.sql, [
    { start: 0, end: body.start, text: prefix },
    ...bound.map((marker) => ({ ...marker, text: "?" })),
    ...places,
    { start: body.end, end: request.sql.length, text: "" },
  ]);
  const inputs = outputs.flatMap(({ inout, marker }, at) =>
    inout && marker ? { variable: variables[at] ?? "", parameter: marker.parameter } : [],
  );
  const returned = returns === undefined ? [] : [returnVariable];
  return {
    ...rewritten,
    binds: [...inputs, ...bound].map(({ parameter }) => parameter),
    outs: outputs.map(({ name, type, marker }) => ({
      name,
      type,
      nullable: true,
      ...(marker && { parameter: marker.parameter }),
    })),
    ...(returns && { returnValue: { type: returns, nullable: true } }),
    plan: {
      inputs: inputs.map(({ variable }) => variable),
      outputs: [...variables, ...returned],
      own: [...variables.filter((_, at) => outputs[at]?.variable === undefined), ...returned],
    },
  };
}
