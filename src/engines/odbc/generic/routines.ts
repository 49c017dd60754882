import type { SqlType } from "../../../analysis/sql-type.js";
import { isKeyword, type Token } from "../../../syntax/lexer.js";
import type { Direction } from "../../../syntax/query.js";
import type { Routine, RoutineName, RoutineParameter } from "../../routines/routine.js";
import { findOutside, tokensOf } from "../../routines/tokens.js";
import type { Row } from "../connection.js";
import { sameName, type Site } from "./site.js";
import { describedType, namedType, typeText } from "./types.js";

export interface OdbcParameter extends RoutineParameter {
  /** Where the driver described it, and `type` is only its name. */
  readonly described?: SqlType;
}

export interface OdbcRoutine extends Routine {
  readonly parameters: readonly OdbcParameter[];
  readonly returns?: OdbcParameter;
}

type Listed = OdbcParameter & { readonly isReturn: boolean };

const directions: Readonly<Record<string, Direction>> = { IN: "in", OUT: "out", INOUT: "inout" };
/** `COLUMN_TYPE` of `SQLProcedureColumns`. 0 is unknown, and 3 is a column of a result set. */
const columnTypes: Readonly<Record<string, string>> = { 0: "IN", 1: "IN", 2: "INOUT", 4: "OUT", 5: "RETURN" };
const place = {
  catalog: 0,
  schema: 1,
  routine: 2,
  name: 3,
  mode: 4,
  type: 5,
  typeName: 6,
  size: 7,
  digits: 9,
  default: 13,
  ordinal: 17,
};

export function isCursorType(name: string): boolean {
  return /^(?:sys_refcursor|ref ?cursor|cursor)$/i.test(name);
}

function listed(site: Site, [name, mode, type, length, scale, hasDefault]: Row): Listed {
  const typeName = type?.trim() ?? "";
  return {
    name: name?.trimEnd() ?? "",
    direction: directions[mode?.trim() ?? ""] ?? "out",
    isReturn: mode?.trim() === "RETURN",
    type: typeText(site.profile, typeName, Number(length), scale === null ? undefined : Number(scale)),
    optional: hasDefault?.trim() === "Y",
    cursor: isCursorType(typeName),
  };
}

/** Whether the declaration of a parameter, which is the first mention of its name, has a default. */
function hasDefault(tokens: readonly Token[], name: string): boolean {
  const header = tokens.findIndex((token) => isKeyword(token, "PROCEDURE", "PROC", "FUNCTION"));
  const at = tokens.findIndex(
    (token, index) => index > header + 1 && sameName(token.text.replace(/^"|"$/g, ""), name),
  );
  const isDefault = (token: Token | undefined): boolean =>
    isKeyword(token, "DEFAULT") || token?.text === "=" || token?.text === ":=";
  const ends = (token: Token, index: number): boolean =>
    [",", ")"].includes(token.text) || (isKeyword(token, "AS") && index > at + 1);
  return (
    at === -1 ||
    isDefault(tokens[findOutside(tokens, (token, index) => isDefault(token) || ends(token, index), at)])
  );
}

function assemble(
  site: Site,
  head: Pick<Routine, "schema" | "name" | "source" | "maxSets">,
  all: readonly Listed[],
): OdbcRoutine {
  const { defaultsInSource, omitsCursors } = site.profile;
  const tokens = defaultsInSource ? tokensOf(head.source ?? "", site.dialect) : undefined;
  const parameters = all
    .filter(({ isReturn }) => !isReturn)
    .map((one) => ({
      ...one,
      optional:
        one.optional === true ||
        (omitsCursors === true && one.cursor === true) ||
        (tokens !== undefined && hasDefault(tokens, one.name)),
    }));
  const returns = all.find(({ isReturn }) => isReturn);
  return {
    ...head,
    parameters,
    ...(returns && { returns }),
    ...(returns?.cursor && { returnsCursors: "one" }),
  };
}

/** From the database's own catalog, which tells overloads apart and knows packages. */
async function fromQueries(
  site: Site,
  { catalog, schema, name }: RoutineName,
  home: string | undefined,
): Promise<OdbcRoutine[]> {
  const { queries } = site.profile;
  const all = (await site.read(queries.routines, name)).map((row) => {
    const [owner = "", container = "", key = "", maxSets = ""] = row.map((value) => value?.trim() ?? "");
    return { owner, container, key, maxSets };
  });
  const onPath = async (found: typeof all): Promise<typeof all> => {
    const path = await site.path("routine");
    const rank = (owner: string): number =>
      owner === home ? -1 : path.findIndex((one) => sameName(one, owner));
    const reachable = found.filter(({ owner }) => owner === home || rank(owner) !== -1);
    // A name that is on no path may be reached through a synonym, which is safe to assume only where there is one owner.
    if (reachable.length === 0) return new Set(found.map(({ owner }) => owner)).size === 1 ? found : [];
    return reachable.sort((a, b) => rank(a.owner) - rank(b.owner));
  };
  const packaged = all.filter(({ container }) => container !== "" && sameName(container, schema));
  const plain = all.filter(({ container }) => container === "");
  let found = schema === "" ? await onPath(plain) : plain.filter(({ owner }) => sameName(owner, schema));
  if (packaged.length > 0)
    found =
      catalog === undefined
        ? await onPath(packaged)
        : packaged.filter(({ owner }) => sameName(owner, catalog));
  // These queries see only the connection's own database.
  else if (catalog !== undefined && !sameName(catalog, site.connection.info.database)) found = [];

  const read = await Promise.all(
    found.map(async ({ owner, container, key, maxSets }) => {
      const rows = await site.readFirst(queries.parameters ?? [], owner, name, key);
      // It would look like a routine without parameters, so the driver's catalog calls are left to find it.
      if (rows === undefined) return [];
      const parameters = rows.map((row) => listed(site, row));
      const source = await site.readText(queries.source, owner, container || name, key);
      return assemble(
        site,
        { schema: owner, name, source, ...(maxSets !== "" && { maxSets: Number(maxSets) }) },
        parameters,
      );
    }),
  );
  const routines = read.flat();
  // One with as many parameters, earlier on the path, hides a routine.
  return routines.filter(
    (one) =>
      routines.find((first) => first.parameters.length === one.parameters.length)?.schema === one.schema,
  );
}

function fromDriverRow(site: Site, row: Row): Listed[] {
  const mode = columnTypes[row[place.mode] ?? ""];
  if (mode === undefined) return [];
  const at = (index: number): string | null => row[index] ?? null;
  const typeName = at(place.typeName) ?? "";
  const parameter = listed(site, [
    at(place.name),
    mode,
    typeName,
    at(place.size),
    at(place.digits),
    at(place.default) === null ? "N" : "Y",
  ]);
  if (namedType(site.profile, parameter.type) !== undefined) return [parameter];
  const [type = 0, size = 0, digits = 0] = [place.type, place.size, place.digits].map((index) =>
    Number(row[index]),
  );
  return [{ ...parameter, described: describedType(site.profile, { type, size, digits, typeName }, true) }];
}

/** From ODBC's catalog calls, in which an overload begins wherever a position comes again. */
async function fromDriver(site: Site, { catalog, schema, name }: RoutineName): Promise<OdbcRoutine[]> {
  const heads = await site.lookUp("SQLProcedures", catalog, schema, name);
  const owner =
    schema ||
    (await site.firstOnPath(
      "routine",
      heads.map((row) => row[place.schema] ?? ""),
    ));
  const head =
    owner === undefined
      ? undefined
      : heads.find((row) => schema !== "" || sameName(row[place.schema] ?? "", owner));
  if (head === undefined) return [];
  const [database, ownSchema, ownName] = [
    head[place.catalog] ?? undefined,
    head[place.schema] ?? "",
    head[place.routine] ?? name,
  ];
  const overloads: Row[][] = [[]];
  for (const row of await site.lookUp("SQLProcedureColumns", database, ownSchema, ownName)) {
    if (columnTypes[row[place.mode] ?? ""] === undefined) continue;
    if (
      overloads.at(-1)?.some((earlier) => earlier[place.ordinal] === row[place.ordinal] && row[place.ordinal])
    )
      overloads.push([]);
    overloads.at(-1)?.push(row);
  }
  const qualified = site.profile.dottedNames && database ? `${database}.${ownSchema}` : ownSchema;
  const source =
    site.profile.queries.routines === undefined
      ? await site.readText(site.profile.queries.source, qualified, ownName)
      : undefined;
  return overloads.map((rows) => {
    const ordered = rows.toSorted((a, b) => Number(a[place.ordinal] ?? 0) - Number(b[place.ordinal] ?? 0));
    return assemble(
      site,
      { schema: ownSchema, name: ownName, source },
      ordered.flatMap((row) => fromDriverRow(site, row)),
    );
  });
}

/** Every overload that the name can mean. `home` is the schema of the routine that makes the call. */
export async function findRoutines(site: Site, name: RoutineName, home?: string): Promise<OdbcRoutine[]> {
  const found = await fromQueries(site, name, home);
  return found.length > 0 ? found : fromDriver(site, name);
}
