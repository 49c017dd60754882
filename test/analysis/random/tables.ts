import type { EngineName } from "../engines.js";
import type { Dice } from "./dice.js";

export type Kind = "int" | "num" | "text" | "bool" | "date" | "json";

export interface Field {
  readonly name: string;
  readonly kind: Kind;
}

export interface Relation {
  readonly name: string;
  readonly fields: readonly Field[];
}

export interface Table extends Relation {
  readonly fields: readonly (Field & { readonly required: boolean })[];
  readonly definition: string;
}

/** Few values, so that joins match; and the awkward ones: zero, negative, empty, JSON's own null. */
export const literals: Readonly<Record<Kind, readonly string[]>> = {
  int: ["0", "1", "1", "2", "3", "-1"],
  num: ["0.0", "0.5", "1.0", "-2.5"],
  text: ["''", "'a'", "'a'", "'b c'", "'1'"],
  bool: ["TRUE", "FALSE"],
  date: ["'2020-01-02'", "'2024-02-29'"],
  json: [`'{"a": 1}'`, `'{"a": null}'`, "'[]'", `'[1, "x", null]'`, "'null'"],
};

export const kinds: readonly Kind[] = [
  "int",
  "int",
  "int",
  "int",
  "text",
  "text",
  "num",
  "bool",
  "date",
  "json",
];

function declarations(engine: EngineName): Record<Kind, readonly string[]> {
  const isPostgres = engine === "postgres";
  return {
    int: ["INTEGER", "INTEGER", "SMALLINT", "BIGINT"],
    num: ["DECIMAL(6,2)", "DOUBLE PRECISION"],
    text: ["VARCHAR(20)", "VARCHAR(20)", "TEXT"],
    bool: ["BOOLEAN"],
    date: ["DATE", "DATE", isPostgres ? "TIMESTAMP" : "DATETIME"],
    json: [isPostgres ? "JSONB" : "JSON"],
  };
}

/** Names repeat between relations, which gives USING and NATURAL something to join on. */
export function fieldsOf(list: readonly Kind[]): Field[] {
  return list.map((kind, at) => ({
    kind,
    name: `${kind}_${list.slice(0, at).filter((one) => one === kind).length}`,
  }));
}

export function randomTable(dice: Dice, engine: EngineName, name: string): Table {
  const fields = fieldsOf(["int", "int", "text", ...dice.some(1, 4, () => dice.pick(kinds))]).map(
    (field, at) => ({ ...field, required: at === 0 || dice.chance(50) }),
  );
  const columns = fields.map(({ name: column, kind, required }, at) =>
    at === 0
      ? `${column} INTEGER PRIMARY KEY`
      : `${column} ${dice.pick(declarations(engine)[kind])}${required ? " NOT NULL" : ""}`,
  );
  return { name, fields, definition: `CREATE TABLE ${name} (${columns.join(", ")})` };
}

/** Statements that replace the table's rows. */
export function randomRows(dice: Dice, { name, fields }: Table, most: number): string[] {
  const nulls = dice.pick([10, 40, 40, 90]);
  const first = dice.between(0, 2);
  const rows = dice.some(dice.chance(15) ? 0 : Math.min(1, most), most, (row) =>
    fields.map(({ kind, required }, at) => {
      if (at === 0) return String(first + row);
      return !required && dice.chance(nulls) ? "NULL" : dice.pick(literals[kind]);
    }),
  );
  const inserts = rows.length === 0 ? [] : [`INSERT INTO ${name} VALUES (${rows.join("), (")})`];
  return [`DELETE FROM ${name}`, ...inserts];
}
