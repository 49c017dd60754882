import { rewriteMarkers } from "../rewrite-markers.js";
import type { Marker, StatementRequest } from "../statement.js";
import { oids } from "./built-in-types.js";
import type { Catalog } from "./catalog.js";
import { failed, type Prepared, type ServerError } from "./session.js";

/** By the parameter's index. */
export type Casts = ReadonlyMap<number, string>;

export interface Preparation {
  /** An error's offset is into the request's own text. */
  readonly reply: Prepared | ServerError;
  readonly casts: Casts;
  /** Parameters that no use gives a type. */
  readonly untyped: readonly number[];
}

/** `indeterminate_datatype`, and `ambiguous_parameter` where the uses of one parameter disagree. */
const typingErrors = ["42P18", "42P08"];

/** An ambiguous operator, or a GROUP BY that no longer matches: both can come of taking the uses apart. */
const separationErrors = ["42725", "42803"];

/** The brackets keep it valid before a subscript and in `FETCH FIRST`. */
export function markerSql(index: number, cast: string | undefined): string {
  return cast === undefined ? `$${index + 1}` : `($${index + 1}::${cast})`;
}

async function prepareWith(
  catalog: Catalog,
  request: StatementRequest,
  replace: (marker: Marker) => string,
): Promise<Prepared | ServerError> {
  const { sql, originalOffset } = rewriteMarkers(request, replace);
  const reply = await catalog.prepare(sql);
  return failed(reply) && reply.offset !== undefined
    ? { ...reply, offset: originalOffset(reply.offset) }
    : reply;
}

/** The message may be in any language, but always spells the marker. */
function untypedIndex(reply: Prepared | ServerError): number | undefined {
  if (!failed(reply) || !typingErrors.includes(reply.code)) return undefined;
  const number = /\$(\d+)/.exec(reply.message)?.[1];
  return number === undefined ? undefined : Number(number) - 1;
}

/**
 * The server types a parameter at its first use, so it fails on `$1 IS NULL OR points >= $1`. Here each
 * use of such a parameter becomes one of its own, and a use that has no type is cast to text.
 */
async function typeFromUses(
  catalog: Catalog,
  request: StatementRequest,
  casts: Casts,
  parameter: number,
): Promise<string | ServerError | undefined> {
  const indexes = new Map<Marker, number>();
  const typeless = new Set<number>();
  let count = request.parameters.length;
  const usesOf = (wanted: number): Marker[] =>
    request.markers.filter((marker) => marker.parameter === wanted);
  const separate = (wanted: number): void =>
    usesOf(wanted).forEach((marker, place) => indexes.set(marker, place === 0 ? wanted : count++));

  separate(parameter);
  for (;;) {
    const reply = await prepareWith(catalog, request, (marker) => {
      const index = indexes.get(marker) ?? marker.parameter;
      return markerSql(index, typeless.has(index) ? "text" : casts.get(marker.parameter));
    });
    if (!failed(reply)) {
      const typed = usesOf(parameter)
        .flatMap((marker) => indexes.get(marker) ?? [])
        .filter((index) => !typeless.has(index));
      const types = typed.flatMap((index) => reply.parameterTypes[index] ?? []);
      // Text is also what the server falls back on, so any other type says more.
      const oid = types.find((type) => type !== oids.text) ?? types[0];
      return oid === undefined ? undefined : (await catalog.type(oid))?.cast;
    }
    const index = untypedIndex(reply);
    if (index === undefined || typeless.has(index))
      return separationErrors.includes(reply.code) ? undefined : reply;
    if ([...indexes.values()].includes(index)) typeless.add(index);
    else if (usesOf(index).length > 0) separate(index);
    else return reply;
  }
}

/** Describes the statement, adding the casts that the server needs to those that were declared. */
export async function prepare(
  catalog: Catalog,
  request: StatementRequest,
  declared: Casts,
): Promise<Preparation> {
  const casts = new Map(declared);
  const untyped: number[] = [];
  for (;;) {
    const reply = await prepareWith(catalog, request, ({ parameter }) =>
      markerSql(parameter, casts.get(parameter)),
    );
    const parameter = untypedIndex(reply);
    if (parameter === undefined || casts.has(parameter)) return { reply, casts, untyped };
    const found = await typeFromUses(catalog, request, casts, parameter);
    if (typeof found === "object") return { reply: found, casts, untyped };
    if (found === undefined) untyped.push(parameter);
    // Going on as text finds the statement's other untyped parameters in the same run.
    casts.set(parameter, found ?? "text");
  }
}
