import type { EngineName } from "../engines.js";
import type { Dice } from "./dice.js";
import { expression, type Maker, type Place, scalarKind } from "./expressions.js";
import { type Field, fieldsOf, type Kind, kinds, type Relation, type Table } from "./tables.js";

interface From {
  readonly sql: string;
  readonly fields: readonly Field[];
  /** The columns of `*`. */
  readonly bare: readonly Field[];
}

const qualified = (alias: string, fields: readonly Field[]): Field[] =>
  fields.map(({ name, kind }) => ({ kind, name: `${alias}.${name}` }));

/** Writes one statement, which is well typed but not always one that the engine takes. */
export class StatementMaker implements Maker {
  readonly dice: Dice;
  readonly engine: EngineName;
  mixesKinds: boolean;
  #relations: Relation[];
  readonly #takesParameters: boolean;
  #names = 0;

  constructor(dice: Dice, engine: EngineName, relations: readonly Relation[], takesParameters: boolean) {
    this.dice = dice;
    this.engine = engine;
    this.mixesKinds = engine !== "postgres";
    this.#relations = [...relations];
    this.#takesParameters = takesParameters;
  }

  parameter(): string | undefined {
    return this.#takesParameters ? `:p${this.#names++}` : undefined;
  }

  subquery(wanted: readonly Kind[], { fields }: Place, single: boolean): string {
    const rows = this.#select(wanted, fields, 0);
    return single ? `${rows}${this.dice.chance(20) ? " ORDER BY 1" : ""} LIMIT 1` : rows;
  }

  someKinds(): Kind[] {
    return ["int", ...this.dice.some(1, 3, () => this.dice.pick(kinds))];
  }

  /** A few columns, so that conditions and results often speak of the same ones. */
  #focus(fields: readonly Field[]): Field[] {
    return fields.length <= 4 ? [...fields] : this.dice.some(3, 6, () => this.dice.pick(fields));
  }

  #source(outer: readonly Field[], left: readonly Field[], depth: number): From {
    const { dice, engine } = this;
    const alias = `a${this.#names++}`;
    const named = (sql: string, bare: readonly Field[]): From => ({
      sql: `${sql} ${alias}`,
      fields: qualified(alias, bare),
      bare,
    });
    if (depth <= 0 || dice.chance(70)) {
      const { name, fields } = dice.pick(dice.chance(40) ? this.#relations.slice(-2) : this.#relations);
      return named(name, fields);
    }
    const wanted = this.someKinds();
    const isLateral = engine === "postgres" && left.length > 0 && dice.chance(50);
    const rows = this.query(wanted, isLateral ? [...outer, ...left] : [], depth - 1);
    return named(`${isLateral ? "LATERAL " : ""}(${rows})`, fieldsOf(wanted));
  }

  #join(left: From, outer: readonly Field[], depth: number): From {
    const { dice, engine } = this;
    const type = dice.pick(["INNER", "LEFT", "LEFT", "RIGHT", "CROSS", engine === "mysql" ? "LEFT" : "FULL"]);
    const isNested = depth > 0 && dice.chance(10);
    const first = this.#source(outer, isNested || /RIGHT|FULL/.test(type) ? [] : left.fields, depth);
    const right = isNested ? this.#join(first, outer, 0) : first;
    const rightSql = isNested ? `(${right.sql})` : right.sql;
    const fields = [...left.fields, ...right.fields];
    const bare = [...left.bare, ...right.bare];
    if (type === "CROSS") return { sql: `${left.sql} CROSS JOIN ${rightSql}`, fields, bare };

    const count = (name: string): number => bare.filter((field) => field.name === name).length;
    const shared = right.bare.filter(({ name }) => left.bare.some((field) => field.name === name));
    if (shared.length > 0 && shared.every(({ name }) => count(name) === 2) && dice.chance(25)) {
      const isNatural = dice.chance(25);
      const keys = isNatural ? shared : [dice.pick(shared)];
      const sql = isNatural
        ? `${left.sql} NATURAL ${type} JOIN ${rightSql}`
        : `${left.sql} ${type} JOIN ${rightSql} USING (${keys[0]?.name})`;
      return {
        sql,
        fields,
        bare: bare.filter((field, at) => at < left.bare.length || !keys.includes(field)),
      };
    }
    const key = (side: From): string => dice.pick(side.fields.filter(({ kind }) => kind === "int")).name;
    const equality = `${key(left)} = ${key(right)}`;
    const other = (): string => expression(this, "bool", { fields: this.#focus(fields), depth: 2 });
    const roll = dice.between(0, type === "FULL" ? 7 : 9);
    const on = roll < 6 ? equality : roll < 8 ? `${equality} AND (${other()})` : roll < 9 ? other() : "TRUE";
    return { sql: `${left.sql} ${type} JOIN ${rightSql} ON ${on}`, fields, bare };
  }

  #grouping(keys: readonly Field[]): string {
    const list = keys.map(({ name }) => name).join(", ");
    if (this.engine === "sqlite" || this.dice.chance(65)) return list;
    if (this.engine === "mysql") return `${list} WITH ROLLUP`;
    const first = keys[0]?.name;
    return this.dice.pick([
      `ROLLUP (${list})`,
      `CUBE (${list})`,
      `GROUPING SETS ((${list}), (${first}))`,
      `${first}, ROLLUP (${list})`,
    ]);
  }

  #items(wanted: readonly Kind[], place: Place): string {
    return fieldsOf(wanted)
      .map(({ name, kind }) => `${expression(this, kind, place)} AS ${name}`)
      .join(", ");
  }

  #select(wanted: readonly Kind[], outer: readonly Field[], depth: number): string {
    const { dice, engine } = this;
    if (dice.chance(4)) return `SELECT ${this.#items(wanted, { fields: outer, depth: 1 })}`;
    let from = this.#source(outer, [], depth);
    for (let joins = dice.pick(depth > 0 ? [0, 0, 1, 1, 2] : [0, 0, 0, 1]); joins > 0; joins--) {
      from = this.#join(from, outer, depth);
    }
    const unique = from.bare.filter(
      ({ name }) => from.bare.filter((field) => field.name === name).length === 1,
    );
    const own = this.#focus(
      depth > 0 && dice.chance(30) ? [...from.fields, ...unique, ...unique] : from.fields,
    );
    const fields = outer.length > 0 ? [...own, dice.pick(outer)] : own;
    const size = depth > 0 ? 2 : 1;
    const where = dice.chance(50) ? ` WHERE ${expression(this, "bool", { fields, depth: size })}` : "";
    let place: Place = { fields, depth: size, windows: dice.chance(12) };
    let grouping = "";
    if (dice.chance(25)) {
      const keys = dice.some(0, 2, () => dice.pick(own));
      place = { ...place, fields: engine !== "postgres" && dice.chance(20) ? own : keys, grouped: own };
      if (keys.length > 0) grouping = ` GROUP BY ${this.#grouping(keys)}`;
      if (dice.chance(25))
        grouping += ` HAVING ${expression(this, "bool", { fields: keys, grouped: own, depth: 1 })}`;
    }
    return `SELECT ${dice.chance(8) ? "DISTINCT " : ""}${this.#items(wanted, place)} FROM ${from.sql}${where}${grouping}`;
  }

  query(wanted: readonly Kind[], outer: readonly Field[], depth: number): string {
    const { dice } = this;
    let sql = this.#select(wanted, outer, depth);
    while (dice.chance(13)) {
      sql += ` ${dice.pick(["UNION", "UNION ALL", "UNION ALL", "INTERSECT", "EXCEPT"])} ${this.#select(wanted, outer, 0)}`;
    }
    if (dice.chance(12)) sql += " ORDER BY 1";
    return dice.chance(8) ? `${sql} LIMIT ${dice.between(0, 2)}${dice.chance(30) ? " OFFSET 1" : ""}` : sql;
  }

  #commonTable(): string {
    const { dice, engine } = this;
    const name = `c${this.#names++}`;
    if (dice.chance(65)) {
      const wanted = this.someKinds();
      const row = (): string =>
        wanted.map((kind) => expression(this, kind, { fields: [], depth: 0 })).join(", ");
      const body = dice.chance(25)
        ? `VALUES (${dice.some(1, 3, row).join("), (")})`
        : this.query(wanted, [], 1);
      const fields = fieldsOf(wanted);
      this.#relations.push({ name, fields });
      return `${name} (${fields.map((field) => field.name).join(", ")}) AS (${body})`;
    }
    const fields = fieldsOf(["int", "int", "int", "int"]);
    const [start, step] = [this.#source([], [], 0), this.#source([], [], 0)];
    const values = (own: readonly Field[]): string =>
      dice
        .some(3, 3, () => expression(this, "int", { fields: own, depth: dice.between(0, 1) }))
        .map((value) => (engine === "postgres" ? `CAST(${value} AS bigint)` : value))
        .join(", ");
    const first = `SELECT 0, ${values(start.fields)} FROM ${start.sql}`;
    const join = `${dice.pick(["INNER", "LEFT"])} JOIN ${step.sql} ON ${step.fields[0]?.name} = ${name}.int_1`;
    const own = [...qualified(name, fields), ...step.fields.slice(0, 2)];
    const next = `SELECT ${name}.int_0 + 1, ${values(own)} FROM ${name} ${join} WHERE ${name}.int_0 < 3`;
    this.#relations.push({ name, fields });
    return `${name} (${fields.map((field) => field.name).join(", ")}) AS (${first} UNION ALL ${next})`;
  }

  #change({ name, fields }: Table): string {
    const { dice, engine } = this;
    const place = { fields: qualified(name, fields), depth: 1 };
    const value = (kind: Kind, own: readonly Field[]): string =>
      (dice.chance(25) && this.parameter()) || expression(this, kind, { fields: own, depth: 1 });
    const target = dice.pick(fields.slice(1));
    const assignment = (): string => `${target.name} = ${value(target.kind, place.fields)}`;
    const where = (): string => (dice.chance(70) ? ` WHERE ${expression(this, "bool", place)}` : "");
    const returning = ` RETURNING ${dice.chance(50) ? "*" : this.#items([target.kind, scalarKind(dice)], { fields, depth: 1 })}`;
    const roll = dice.between(engine === "mysql" ? 1 : 0, 3);
    if (roll === 0) return `UPDATE ${name} SET ${assignment()}${where()}${returning}`;
    if (roll === 1) return `DELETE FROM ${name}${where()}${returning}`;
    const listed = fields.slice(1).filter(({ required }) => required || dice.chance(50));
    const row = [dice.pick(["1", "9"]), ...listed.map(({ kind }) => value(kind, []))];
    const onConflict = (): string =>
      engine === "mysql"
        ? ` ON DUPLICATE KEY UPDATE ${assignment()}`
        : ` ON CONFLICT (int_0) DO ${dice.chance(30) ? "NOTHING" : `UPDATE SET ${assignment()}${where()}`}`;
    const columns = ["int_0", ...listed.map((field) => field.name)].join(", ");
    return `INSERT INTO ${name} (${columns}) VALUES (${row.join(", ")})${roll === 2 ? onConflict() : ""}${returning}`;
  }

  statement(tables: readonly Table[]): string {
    const { dice } = this;
    if (dice.chance(8)) {
      // SQLite would store a value of the wrong kind, and reading that is meant to throw.
      this.mixesKinds = false;
      this.#relations = [...tables];
      return this.#change(dice.pick(tables));
    }
    if (dice.chance(5)) {
      const { sql, fields } = this.#join(this.#source([], [], 1), [], 1);
      return `SELECT * FROM ${sql}${dice.chance(50) ? ` WHERE ${expression(this, "bool", { fields, depth: 2 })}` : ""}`;
    }
    const common = dice.chance(15)
      ? `WITH RECURSIVE ${dice.some(1, 2, () => this.#commonTable()).join(", ")} `
      : "";
    return (
      common +
      this.query(
        dice.some(2, 4, () => dice.pick(kinds)),
        [],
        dice.pick([1, 1, 2]),
      )
    );
  }
}
