import type { SqlType } from "../../analysis/sql-type.js";
import { builtInTypes } from "./built-in-types.js";
import type { Catalog, TypeRow } from "./catalog.js";

/** `modifier` is the declared length, or -1. */
export type TypeReader = (oid: number, modifier?: number) => Promise<SqlType>;

function builtIn({ name }: TypeRow, modifier: number): SqlType {
  if (name === "bit" && modifier === 1) return { kind: "boolean", name, aliases: ["pg_catalog.bit"] };
  const { kind = "other", spellings = [], large } = builtInTypes.get(name) ?? {};
  // Without its quotes, the one-byte type would be taken for CHAR(n).
  const ownName = name === "char" ? '"char"' : name;
  return { kind, name: ownName, aliases: [...spellings, `pg_catalog.${name}`], ...(large && { large }) };
}

export function createTypeReader(catalog: Catalog): TypeReader {
  const known = new Map<string, Promise<SqlType>>();

  async function array(row: TypeRow, modifier: number): Promise<SqlType> {
    const element = await read(row.element, modifier);
    const delimiter = (await catalog.type(row.element))?.delimiter ?? ",";
    return {
      kind: "array",
      name: `${element.name}[]`,
      aliases: (element.aliases ?? []).map((alias) => `${alias}[]`),
      element,
      nullableElements: true,
      ...(delimiter !== "," && { delimiter }),
    };
  }

  async function convert(oid: number, modifier: number): Promise<SqlType> {
    const row = await catalog.type(oid);
    if (row === undefined) return { kind: "other", name: "unknown" };
    const names = { name: row.name, aliases: [`${row.schema}.${row.name}`] };
    if (row.form === "d") {
      const base = await read(row.base, row.baseModifier);
      return { ...base, name: row.name, aliases: [...names.aliases, base.name, ...(base.aliases ?? [])] };
    }
    if (row.element !== 0) return array(row, modifier);
    if (row.form === "e") return { kind: "enum", ...names, labels: row.labels };
    if (row.form === "c") {
      // A value of a table's row type need not obey the table's constraints.
      const fields = (await catalog.columns(row.relation)).map(async (column) => ({
        name: column.name,
        type: await read(column.type, column.modifier),
        nullable: true,
      }));
      return { kind: "composite", ...names, fields: await Promise.all(fields) };
    }
    if (row.schema === "pg_catalog") return builtIn(row, modifier);
    return { kind: row.name === "citext" ? "text" : "other", ...names };
  }

  function read(oid: number, modifier = -1): Promise<SqlType> {
    const key = `${oid} ${modifier}`;
    const type = known.get(key) ?? convert(oid, modifier);
    known.set(key, type);
    return type;
  }

  return read;
}
