import type { Catalog, Relation, RelationColumn, UserFunction } from "../../analysis/catalog.js";
import type { SqlType } from "../../analysis/sql-type.js";
import { castType, declaredType, unknownType } from "./declared-type.js";
import { folded, quotedName, quotedText } from "./names.js";

/** Runs a statement that only reads. Values come as text, and NULL as empty text. */
export type ReadRows = (
  sql: string,
) => readonly (readonly string[])[] | Promise<readonly (readonly string[])[]>;

/** A table or a view. */
export interface SchemaObject {
  readonly schema: string;
  readonly name: string;
  readonly isView: boolean;
  readonly sql: string;
}

interface Schemas {
  /** By folded name, in the order in which SQLite searches the schemas. */
  readonly objects: ReadonlyMap<string, readonly SchemaObject[]>;
  readonly withTriggers: ReadonlySet<string>;
}

const integer = declaredType("integer");
const virtualTable = /^CREATE\s+VIRTUAL\s+TABLE\s[^]*?\bUSING\s+["'`[]?(\w+)/i;

async function readSchemas(read: ReadRows): Promise<Schemas> {
  const attached = (await read("PRAGMA database_list")).map(([, name = ""]) => name);
  const objects = new Map<string, SchemaObject[]>();
  const withTriggers = new Set<string>();
  const add = (object: SchemaObject): void => {
    objects.set(folded(object.name), [...(objects.get(folded(object.name)) ?? []), object]);
  };
  for (const schema of new Set(["temp", ...attached])) {
    const rows = await read(
      `SELECT type, tbl_name, sql FROM ${quotedName(schema)}.sqlite_master WHERE type <> 'index'`,
    );
    for (const [type, name = "", sql = ""] of rows) {
      if (type === "trigger") withTriggers.add(folded(name));
      else add({ schema, name, isView: type === "view", sql });
    }
  }
  for (const name of ["sqlite_master", "sqlite_schema"])
    add({ schema: "main", name, isView: false, sql: "" });
  return { objects, withTriggers };
}

/** A full-text table declares no types. What it indexes is text, and the column named after it takes the search. */
function fullTextType(column: string, isHidden: boolean, { sql }: SchemaObject): SqlType {
  if (isHidden && column === "rank") return declaredType("real");
  if (isHidden && column === "docid") return integer;
  const unindexed = [...sql.matchAll(/(\w+)["'`\]]?\s+UNINDEXED\b/gi)].some(([, name]) => name === column);
  return unindexed ? unknownType : declaredType("text");
}

/** Reads each table once, through `read` alone, so it also serves SQLite behind another driver. */
export class SqliteCatalog implements Catalog {
  readonly #read: ReadRows;
  readonly #isApplicationFunction: (name: string) => boolean;
  readonly #relations = new Map<SchemaObject, Promise<Relation | undefined>>();
  #schemas: Promise<Schemas> | undefined;

  constructor(read: ReadRows, isApplicationFunction: (name: string) => boolean = () => false) {
    this.#read = read;
    this.#isApplicationFunction = isApplicationFunction;
  }

  async objects(): Promise<Schemas["objects"]> {
    return (await (this.#schemas ??= readSchemas(this.#read))).objects;
  }

  async relations(paths: readonly (readonly string[])[]): Promise<(Relation | undefined)[]> {
    const objects = await this.objects();
    const relations: (Relation | undefined)[] = [];
    for (const path of paths) {
      const [name = "", schema] = path.map(folded).reverse();
      const object = objects
        .get(name)
        ?.find((found) => schema === undefined || folded(found.schema) === schema);
      // A view over a table that is gone has no columns to read.
      if (object !== undefined && !this.#relations.has(object))
        this.#relations.set(
          object,
          this.#relation(object).catch(() => undefined),
        );
      relations.push(object && (await this.#relations.get(object)));
    }
    return relations;
  }

  functions(names: readonly string[]): Promise<(UserFunction | undefined)[]> {
    const scalar = { aggregate: false, returnsSet: false };
    return Promise.resolve(names.map((name) => (this.#isApplicationFunction(name) ? scalar : undefined)));
  }

  types(names: readonly string[]): Promise<SqlType[]> {
    return Promise.resolve(names.map(castType));
  }

  /** Whether rows have a rowid, and so whether an INSERT reports one. */
  async hasRowid(path: readonly string[]): Promise<boolean> {
    const [relation] = await this.relations([path]);
    return relation?.columns.some(({ name, hidden }) => hidden === true && name === "_rowid_") ?? false;
  }

  async #relation(object: SchemaObject): Promise<Relation> {
    const { schema, name, sql } = object;
    const pragma = async (pragmaName: string): Promise<readonly (readonly string[])[]> =>
      this.#read(`PRAGMA ${quotedName(schema)}.${pragmaName}(${quotedText(name)})`);
    const rows = await pragma("table_xinfo");
    const identity = { ...(schema !== "main" && { schema }), name };
    if (object.isView) {
      const columns = rows.map(([, column = ""]) => ({ name: column, type: unknownType, nullable: true }));
      return { ...identity, columns, definition: sql, intercepted: true };
    }

    const module = virtualTable.exec(sql)?.[1]?.toLowerCase();
    const hasKey = module === undefined && rows.some(([, , , , , key]) => key !== "0");
    // A key that is the rowid needs no index, and a table without a rowid is itself one.
    const keyIsRowid = hasKey && !(await pragma("index_list")).some(([, , , origin]) => origin === "pk");
    const withoutRowid = hasKey && !keyIsRowid && (await pragma("index_info")).length > 0;

    const columns = rows.map(([, column = "", declared = "", notNull, , key, hidden]): RelationColumn => {
      const isRowid = keyIsRowid && key !== "0";
      const type = /^fts\d$/.test(module ?? "")
        ? fullTextType(column, hidden === "1", object)
        : declaredType(declared);
      // No constraint binds a virtual table, but an R-tree's id and bounds are always there.
      const certain = module === undefined ? notNull === "1" : module.startsWith("rtree") && declared !== "";
      return {
        name: column,
        type,
        nullable: !certain && !isRowid,
        ...(isRowid && { fillsNull: true }),
        ...(hidden === "1" && { hidden: true }),
        ...((hidden === "2" || hidden === "3") && { generated: true }),
      };
    });
    const rowids = (withoutRowid ? [] : ["rowid", "oid", "_rowid_"])
      .filter((alias) => !columns.some((column) => folded(column.name) === alias))
      .map((alias): RelationColumn => ({
        name: alias,
        type: integer,
        nullable: false,
        hidden: true,
        fillsNull: true,
      }));
    const intercepted =
      module !== undefined ||
      /\bCONFLICT\s+IGNORE\b/i.test(sql) ||
      (await this.#schemas)?.withTriggers.has(folded(name));
    return { ...identity, columns: [...columns, ...rowids], ...(intercepted === true && { intercepted }) };
  }
}
