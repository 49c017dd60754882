import type { SqlType } from "../../../analysis/sql-type.js";
import { analysisInput } from "../../refine-shape.js";
import { rewriteMarkers } from "../../rewrite-markers.js";
import type { StatementRequest } from "../../statement.js";
import { refused, type Prepared, type Refusal } from "../connection.js";
import type { Inquiry } from "./inquiry.js";

/** By the parameter's index. */
export type Casts = ReadonlyMap<number, string>;

export interface Preparation {
  readonly reply: Prepared | Refusal;
  readonly casts: Casts;
}

function prepareWith(
  { site }: Inquiry,
  request: StatementRequest,
  casts: Casts,
): Promise<Prepared | Refusal> {
  const { sql } = rewriteMarkers(request, ({ parameter }) =>
    casts.has(parameter) ? `CAST(? AS ${casts.get(parameter) ?? ""})` : "?",
  );
  return site.prepare(sql, request.markers.length > 0);
}

export function castFor({ site }: Inquiry, type: SqlType | undefined): string | undefined {
  const casts: Readonly<Record<string, string | undefined>> = site.profile.casts;
  return type === undefined || type.large ? undefined : casts[type.kind];
}

function castsOf(texts: readonly (string | undefined)[]): Map<number, string> {
  return new Map(texts.flatMap((text, index) => (text === undefined ? [] : [[index, text]])));
}

/** Prepares the statement, with the fewest casts that a server needs where it cannot type `? IS NULL`. */
export async function prepare(inquiry: Inquiry, request: StatementRequest): Promise<Preparation> {
  const bare = await prepareWith(inquiry, request, new Map());
  if (!refused(bare) || !inquiry.site.profile.untypedStates.includes(bare.sqlState))
    return { reply: bare, casts: new Map() };
  const analysis = await inquiry.analyse(analysisInput(request));
  const casts = castsOf(
    request.parameters.map(({ declared }, index) =>
      castFor(inquiry, declared?.type ?? analysis?.parameters[index]?.type),
    ),
  );
  let reply = await prepareWith(inquiry, request, casts);
  for (const [index, cast] of refused(reply) ? [] : [...casts]) {
    casts.delete(index);
    const without = casts.size === 0 ? bare : await prepareWith(inquiry, request, casts);
    if (refused(without)) casts.set(index, cast);
    else reply = without;
  }
  return { reply, casts };
}

/** In a routine's statement each marker stands for a variable, and a column that is one must have its type. */
export async function prepareWithVariables(
  inquiry: Inquiry,
  request: StatementRequest,
): Promise<Preparation> {
  const asDeclared = request.parameters.map(({ declared }) => declared?.text);
  const byKind = request.parameters.map(({ declared }) => castFor(inquiry, declared?.type));
  for (const casts of request.markers.length === 0 ? [] : [asDeclared, byKind].map(castsOf)) {
    const reply = await prepareWith(inquiry, request, casts);
    if (!refused(reply)) return { reply, casts };
  }
  return prepare(inquiry, request);
}
