import type { Catalog, Relation, RelationColumn } from "../../../analysis/catalog.js";
import type { SqlType } from "../../../analysis/sql-type.js";
import { refused, type DriverColumn, type Row } from "../connection.js";
import { memoized, sameName, type Site } from "./site.js";
import { describedType, namedType } from "./types.js";

export interface GenericCatalog extends Catalog {
  relation(...path: string[]): Promise<(Relation & { readonly hasIdentity: boolean }) | undefined>;
}

/** Places in the result of `SQLTables` and `SQLColumns`. */
const place = {
  schema: 1,
  name: 2,
  tableType: 3,
  column: 3,
  type: 4,
  typeName: 5,
  size: 6,
  digits: 8,
  nullable: 10,
};

async function findTable(site: Site, path: readonly string[]): Promise<Row | undefined> {
  const [name = "", schema = "", catalog] = path.toReversed();
  const found = await site.lookUp("SQLTables", catalog, schema, name);
  const exact = found.filter((row) => row[place.name]?.trimEnd() === name);
  const rows = exact.length > 0 ? exact : found;
  const chosen =
    schema ||
    (await site.firstOnPath(
      "table",
      rows.map((row) => row[place.schema]?.trimEnd() ?? ""),
    ));
  const [row, other] = rows.filter(
    (one) => schema !== "" || (chosen !== undefined && sameName(one[place.schema] ?? "", chosen)),
  );
  return other === undefined ? row : undefined;
}

function hiddenColumn(site: Site, row: Row): DriverColumn {
  const [type = 0, size = 0, digits = 0] = [place.type, place.size, place.digits].map((at) =>
    Number(row[at]),
  );
  return {
    name: row[place.column] ?? "",
    type,
    size,
    digits,
    typeName: site.profile.typeNames ? (row[place.typeName] ?? "") : "",
    nullable: true,
  };
}

/**
 * Names and types come from preparing `SELECT *`, since the server then resolves synonyms and library lists.
 * NOT NULL is believed only of a base table: drivers copy it to a view's columns through outer joins.
 */
async function readRelation(site: Site, path: readonly string[]): ReturnType<GenericCatalog["relation"]> {
  const { profile, dialect, connection } = site;
  const selected = await site.selectAll(path);
  if (selected === undefined) return undefined;
  const table = await findTable(site, path);
  const [schema = "", name = path.at(-1) ?? "", type = ""] = [place.schema, place.name, place.tableType].map(
    (at) => table?.[at]?.trimEnd(),
  );
  const rows = /^(?:SYSTEM |BASE )?TABLE$/i.test(type)
    ? await site.lookUp("SQLColumns", path.at(-3), schema, name)
    : [];
  const listed = new Map(
    rows.filter((row) => row[place.name]?.trimEnd() === name).map((row) => [row[place.column], row]),
  );
  const isSameTable = selected.columns.every((column) => listed.has(column.name));
  const folds = dialect.name === "standard" && !connection.info.foldsToUpperCase;

  const convert = (column: DriverColumn): RelationColumn => {
    const isListed = isSameTable && listed.get(column.name)?.[place.nullable] === "0";
    return {
      name: folds ? column.name.toUpperCase() : column.name,
      type: profile.guessed?.(column) ? { kind: "unknown", name: "unknown" } : describedType(profile, column),
      nullable: !(isListed || (profile.provesNotNull && column.nullable === false)),
    };
  };
  const shown = new Set(selected.columns.map((column) => column.name));
  const hidden = isSameTable ? [...listed.values()].filter((row) => !shown.has(row[place.column] ?? "")) : [];
  const owner = profile.dottedNames && table?.[0] ? `${table[0]}.${schema}` : schema;
  const definition =
    /VIEW/i.test(type) && !profile.provesNotNull
      ? await site.readText(profile.queries.viewText, owner, name)
      : undefined;
  // A view's text names tables as its owner would, which is as this connection does only in its own schema.
  const isReadable =
    definition !== undefined && (path.length === 1 || sameName((await site.path("table"))[0], schema));
  return {
    name,
    ...(schema !== "" && { schema }),
    columns: [
      ...selected.columns.map(convert),
      ...hidden.map((row) => ({ ...convert(hiddenColumn(site, row)), hidden: true as const })),
    ],
    ...(isReadable && { definition }),
    // ODBC has no call that lists triggers.
    intercepted: true,
    hasIdentity: selected.columns.some((column) => column.autoIncrement),
  };
}

/** A name that the profile does not know may be a distinct type, which the server can describe. */
async function readType(site: Site, text: string): Promise<SqlType | undefined> {
  const known = namedType(site.profile, text);
  if (known !== undefined || !/^[\p{L}\p{N}_$#@".[\] ]+(?:\([\d\s,]+\))?$/u.test(text)) return known;
  const reply = await site.prepare(`SELECT CAST(NULL AS ${text})${site.profile.fromDual}`);
  const [column] = refused(reply) ? [] : reply.columns;
  // A driver that cannot type NULL describes text of no length, whatever the name.
  return column === undefined || column.size === 0 ? undefined : describedType(site.profile, column);
}

export function createCatalog(site: Site): GenericCatalog {
  const relation = memoized((...path) => readRelation(site, path));
  const type = memoized((text = "") => readType(site, text));
  return {
    relation,
    relations: (paths) => Promise.all(paths.map((path) => relation(...path))),
    // On these databases a built-in function comes before any other of its name.
    functions: (names) => Promise.resolve(names.map(() => undefined)),
    types: (names) => Promise.all(names.map((name) => type(name))),
  };
}
