import type { EngineName } from "../engines.js";
import type { Dice } from "./dice.js";
import { formsOf } from "./forms.js";
import { type Field, type Kind, kinds, literals } from "./tables.js";

/** What an expression may name in one place of a statement. */
export interface Place {
  readonly fields: readonly Field[];
  /** After grouping: what an aggregate's argument may name. */
  readonly grouped?: readonly Field[] | undefined;
  readonly windows?: boolean;
  readonly depth: number;
}

export interface Maker {
  readonly dice: Dice;
  readonly engine: EngineName;
  /** MySQL and SQLite take one kind for another unasked. */
  readonly mixesKinds: boolean;
  /** Undefined in a view. */
  parameter(): string | undefined;
  subquery(wanted: readonly Kind[], place: Place, single: boolean): string;
}

const postgresTypes = { int: "int", num: "numeric", text: "text", bool: "bool", date: "date", json: "jsonb" };

export function scalarKind(dice: Dice): Kind {
  return dice.pick(kinds.filter((kind) => kind !== "json"));
}

function literal({ dice, engine }: Maker, kind: Kind): string {
  const text = dice.chance(8) ? "NULL" : dice.pick(literals[kind]);
  if (engine === "postgres" && /^['N]/.test(text)) return `${text}::${postgresTypes[kind]}`;
  return engine === "mysql" && kind === "date" && text !== "NULL" ? `DATE ${text}` : text;
}

function fill(maker: Maker, form: string, same: Kind, place: Place): string {
  const { dice } = maker;
  const holes: Record<string, Kind> = { same, any: dice.pick(kinds), scalar: scalarKind(dice) };
  const inner = { ...place, depth: place.depth - 1 };
  return form.replace(/\{(\w+)\}/g, (_, hole: string) =>
    expression(maker, holes[hole] ?? (hole as Kind), inner),
  );
}

function formFor({ dice, engine }: Maker, family: "aggregates" | "windows", kind: Kind): string | undefined {
  const isOrdered = engine !== "postgres" || family === "windows" || (kind !== "json" && kind !== "bool");
  return dice.pick([...formsOf(family, kind, engine), ...(isOrdered ? formsOf(family, "same", engine) : [])]);
}

function aggregate(
  maker: Maker,
  kind: Kind,
  place: Place,
  form = formFor(maker, "aggregates", kind),
): string {
  const filter = maker.engine !== "mysql" && maker.dice.chance(20) ? " FILTER (WHERE {bool})" : "";
  return fill(maker, `${form}${filter}`, kind, place);
}

const frames = [
  "ROWS BETWEEN 1 PRECEDING AND 1 PRECEDING",
  "ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING",
  "ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING",
  "ROWS BETWEEN CURRENT ROW AND 1 FOLLOWING",
  "RANGE UNBOUNDED PRECEDING",
];

function windowed(maker: Maker, kind: Kind, given: Place): string {
  const { dice, engine } = maker;
  const place = { ...given, windows: false };
  const call = dice.chance(50)
    ? aggregate(maker, kind, place).replace("count(DISTINCT ", "count(")
    : fill(maker, formFor(maker, "windows", kind) ?? "", kind, place);
  const key = (): string => dice.pick(place.fields).name;
  const partition = dice.chance(30) ? `PARTITION BY ${key()} ` : "";
  const takesFrame = !/^(?:lag|lead|row_|rank|dense|ntile|percent|cume)/.test(call) && dice.chance(50);
  const exclusion = engine !== "mysql" && dice.chance(25) ? dice.pick(["CURRENT ROW", "GROUP", "TIES"]) : "";
  const frame = takesFrame ? ` ${dice.pick(frames)}${exclusion && ` EXCLUDE ${exclusion}`}` : "";
  return `${call} OVER (${partition}ORDER BY ${key()}${frame})`;
}

function subqueryTest(maker: Maker, place: Place): string {
  const { dice, engine } = maker;
  const kind = scalarKind(dice);
  const rows = maker.subquery([kind], place, false);
  if (dice.chance(35)) return `${dice.pick(["EXISTS", "NOT EXISTS"])} (${rows})`;
  const tests = ["IN", "NOT IN", ...(engine === "sqlite" ? [] : ["> ALL", "<= ANY"])];
  return `${expression(maker, kind, { ...place, depth: 0 })} ${dice.pick(tests)} (${rows})`;
}

function parameterUse(maker: Maker, kind: Kind, { fields }: Place): string | undefined {
  const { dice } = maker;
  const field = dice.pick(
    fields.filter((one) => one.kind !== "json" && (kind === "bool" || one.kind === kind)),
  );
  const marker = field && maker.parameter();
  if (marker === undefined) return undefined;
  const tests = ["# = @", "# > @", "(@ IS NULL OR # = @)", "# IN (@)", "# NOT IN (@)", "# = coalesce(@, #)"];
  const form = dice.pick(kind === "bool" ? tests : ["coalesce(@, #)", "coalesce(#, @)", "nullif(#, @)"]);
  return `(${form.replaceAll("#", field.name).replaceAll("@", marker)})`;
}

export function expression(maker: Maker, wanted: Kind, place: Place): string {
  const { dice, engine } = maker;
  const { fields, grouped, depth } = place;

  const kind = maker.mixesKinds && wanted !== "json" && dice.chance(2) ? scalarKind(dice) : wanted;
  if (grouped !== undefined && dice.chance(depth > 0 ? 35 : 65)) {
    return aggregate(maker, kind, { fields: grouped, depth: Math.min(depth, 2) });
  }
  if (place.windows === true && fields.length > 0 && dice.chance(30)) return windowed(maker, kind, place);
  const own = fields.filter((field) => field.kind === kind);
  if (depth <= 0 || dice.chance(own.length > 0 && kind !== "bool" ? 45 : 5)) {
    return own.length > 0 && dice.chance(85) ? dice.pick(own).name : literal(maker, kind);
  }
  const roll = dice.between(0, 99);
  if (roll < 8)
    return `(${kind === "bool" ? subqueryTest(maker, place) : maker.subquery([kind], place, true)})`;
  const use = roll < 14 ? parameterUse(maker, kind, place) : undefined;
  if (use !== undefined) return use;
  const isGeneral = dice.chance(kind === "bool" ? 8 : 40);
  const form = dice.pick(formsOf("expressions", isGeneral ? "same" : kind, engine));
  // SQLite takes '1' for a day before the year 1, which is not fit to be stored in a DATE.
  const isUnfit = engine === "sqlite" && !maker.mixesKinds && form === "date({text})";
  const text = fill(maker, isUnfit ? "date({date})" : form, kind, place);
  // Leaving brackets out now and then puts the parsers' precedence to the test.
  return /^\w+\(.*\)$|^CASE/.test(form) || dice.chance(12) ? text : `(${text})`;
}
