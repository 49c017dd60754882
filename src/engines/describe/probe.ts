import type { SqlType } from "../../analysis/sql-type.js";
import type { Span } from "../../diagnostics/source.js";
import type { ListPart, MarkerPart, Parameter, Part, Query, TextPart } from "../../syntax/query.js";
import type { Marker, RequestParameter, StatementRequest } from "../statement.js";
import type { Variant } from "./variants.js";

/** What one marker of a request stands for: a parameter, or one member of its tuples. */
export interface Slot {
  readonly parameter: number;
  readonly member: number;
}

/** One variant of a statement as the engine sees it, with the way back to the user's text. */
export interface Probe {
  readonly variant: Variant;
  readonly request: StatementRequest;
  readonly slots: readonly Slot[];
  readonly sourceSpan: (span: Span) => Span;
}

export type DeclaredTypes = ReadonlyMap<string, SqlType | undefined>;

type Settled = TextPart | MarkerPart | ListPart;

function settle(query: Query, parts: readonly Part[], variant: Variant): Settled[] {
  return parts.flatMap((part): Settled[] => {
    if (part.kind !== "conditional" && part.kind !== "choice") return [part];
    const gap: TextPart = { kind: "text", text: " ", span: { start: part.span.start, end: part.span.start } };
    if (part.kind === "conditional") {
      return variant.given.get(part.parameter) === true
        ? [gap, ...settle(query, part.parts, variant), gap]
        : [gap];
    }
    const option = query.choices[part.choice]?.options[variant.chosen.get(part.choice) ?? 0];
    return option === undefined ? [] : [gap, option.sql, gap];
  });
}

function requestParameter(
  parameter: Parameter,
  member: number,
  leftOut: boolean,
  types: DeclaredTypes,
): RequestParameter {
  const text = parameter.declared?.type;
  const type = text === undefined ? undefined : types.get(text);
  const whole = parameter.mark === undefined ? parameter.declared?.nullable : parameter.mark === "optional";
  const marked = parameter.members === undefined ? whole : parameter.members[member]?.required === false;
  return {
    name: parameter.tuple === undefined ? parameter.name : undefined,
    declared: text === undefined || type === undefined ? undefined : { text, type },
    direction: parameter.declared?.direction,
    // Outside its `@if` block, a parameter that was left out is NULL.
    nullable: leftOut ? true : marked,
    list: parameter.list && parameter.members === undefined,
    tupleMember: parameter.tuple !== undefined,
  };
}

/** A marker must not fuse with a word before it, as in `LIMIT:n`. */
export function gapBefore(written: string, previous: Part | undefined): string {
  // Reading the end of a string that is still being built copies all of it.
  const sql = previous?.kind === "text" && previous.text !== "" ? previous.text : written;
  return /[\p{L}\p{N}_$#]/u.test(sql.slice(-1)) ? " " : "";
}

export function buildProbe(
  query: Query,
  parts: readonly Part[],
  variant: Variant,
  types: DeclaredTypes,
): Probe {
  const settled = settle(query, parts, variant);
  const used = [...new Set(settled.flatMap((part) => (part.kind === "text" ? [] : [part.parameter])))].sort(
    (a, b) => a - b,
  );
  const slots: Slot[] = [];
  const slotsOf = new Map<number, number[]>();
  for (const parameter of used) {
    const members = query.parameters[parameter]?.tuple ?? [undefined];
    slotsOf.set(
      parameter,
      members.map((_, member) => slots.push({ parameter, member }) - 1),
    );
  }

  let sql = "";
  const markers: Marker[] = [];
  const placed: { readonly start: number; readonly end: number; readonly part: Settled }[] = [];
  const writeMarkers = (parameter: number): void => {
    slotsOf.get(parameter)?.forEach((slot, member) => {
      if (member > 0) sql += ", ";
      const text = `$${String(slot + 1)}`;
      markers.push({ parameter: slot, start: sql.length, end: sql.length + text.length });
      sql += text;
    });
  };
  for (const part of settled) {
    if (part.kind !== "text") sql += gapBefore(sql, placed.at(-1)?.part);
    const start = sql.length;
    if (part.kind === "text") sql += part.text;
    else if (part.kind === "marker") writeMarkers(part.parameter);
    else {
      const depth = part.spread || query.parameters[part.parameter]?.tuple === undefined ? 1 : 2;
      sql += (part.spread ? "" : part.negated ? "NOT IN " : "IN ") + "(".repeat(depth);
      writeMarkers(part.parameter);
      sql += ")".repeat(depth);
    }
    placed.push({ start, end: sql.length, part });
  }

  const sourceAt = (offset: number): Span => {
    const found = placed.findLast(({ start }) => start <= offset);
    if (found === undefined) return query.nameSpan;
    const { span } = found.part;
    if (found.part.kind !== "text" || found.end - found.start !== span.end - span.start) return span;
    const start = Math.min(span.start + offset - found.start, span.end);
    return { start, end: start };
  };
  const sourceSpan = ({ start, end }: Span): Span => {
    const first = sourceAt(start);
    if (end <= start) return first;
    const last = sourceAt(end - 1);
    return {
      start: first.start,
      end: Math.max(first.end, last.end === last.start ? last.end + 1 : last.end),
    };
  };

  const parameters = slots.map(({ parameter, member }) =>
    requestParameter(
      query.parameters[parameter] as Parameter,
      member,
      variant.given.get(parameter) === false,
      types,
    ),
  );
  const declaredSets = query.results.map(
    (result) => result.columns !== undefined || result.borrowed !== undefined,
  );
  const wantsNoSets =
    query.noResults === true || (query.mode?.includes("exec") === true && declaredSets.length === 0);
  const request = { sql, markers, parameters, declaredSets, isCall: query.mode === "call", wantsNoSets };
  return { variant, request, slots, sourceSpan };
}
