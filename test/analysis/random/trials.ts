import fc from "fast-check";
import type { EngineName } from "../engines.js";
import { Dice } from "./dice.js";
import { StatementMaker } from "./statements.js";
import { fieldsOf, randomRows, randomTable, type Relation } from "./tables.js";
import { weightOf } from "./weight.js";

export interface Trial {
  readonly tables: readonly string[];
  /** The engine may refuse one, and with it the queries that use it. */
  readonly views: readonly string[];
  readonly queries: readonly string[];
  /** Each is the statements that replace every table's rows. */
  readonly contents: readonly (readonly string[])[];
}

/** The most rows of a table in each set of data. */
const sizes = [0, 1, 2, 3, 4, 4];

function randomTrial(dice: Dice, engine: EngineName, queryCount: number): Trial {
  const tables = ["t0", "t1", "t2"].map((name) => randomTable(dice, engine, name));
  const relations: Relation[] = [...tables];
  const weights: number[] = [];
  // The servers give up on a statement that takes too long. SQLite cannot be made to, so it gets none.
  const light = (most: number, make: (maker: StatementMaker) => string, takesParameters: boolean): string => {
    for (;;) {
      const sql = make(new StatementMaker(dice, engine, relations, takesParameters));
      if (engine !== "sqlite" || weightOf(sql, weights) <= most) return sql;
    }
  };
  const views = ["v0", "v1"].map((name) => {
    const wanted = new StatementMaker(dice, engine, relations, false).someKinds();
    const query = light(3, (maker) => maker.query(wanted, [], 1), false);
    weights.push(weightOf(query, weights));
    relations.unshift({ name, fields: fieldsOf(wanted) });
    return `CREATE VIEW ${name} AS ${query}`;
  });
  return {
    tables: tables.map(({ definition }) => definition),
    views,
    queries: dice.some(queryCount, queryCount, () => light(8, (maker) => maker.statement(tables), true)),
    contents: sizes.map((most) => tables.flatMap((table) => randomRows(dice, table, most))),
  };
}

/** A failing trial shrinks to one query and one set of data. */
export class Trials extends fc.Arbitrary<Trial> {
  readonly #engine: EngineName;
  readonly #queryCount: number;

  constructor(engine: EngineName, queryCount: number) {
    super();
    this.#engine = engine;
    this.#queryCount = queryCount;
  }

  generate(random: fc.Random): fc.Value<Trial> {
    return new fc.Value(randomTrial(new Dice(random), this.#engine, this.#queryCount), undefined);
  }

  canShrinkWithoutContext(_value: unknown): _value is Trial {
    return false;
  }

  shrink(trial: Trial): fc.Stream<fc.Value<Trial>> {
    const halves = <Item>(list: readonly Item[]): Item[][] =>
      list.length < 2 ? [] : [list.slice(0, list.length >> 1), list.slice(list.length >> 1)];
    const smaller = [
      ...halves(trial.queries).map((queries) => ({ ...trial, queries })),
      ...halves(trial.contents).map((contents) => ({ ...trial, contents })),
    ];
    return fc.Stream.of(...smaller.map((one) => new fc.Value(one, undefined)));
  }
}
