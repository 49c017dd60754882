import type { SqlType, TypedName } from "../../analysis/sql-type.js";
import { isKeyword, type Token } from "../../syntax/lexer.js";
import { boundQuery } from "./declare.js";
import type { Tokens } from "./grammar/steps.js";
import type { RoutineHost } from "./routine.js";
import { keyIn, loneVariable, variableNamed, type Scope, type Select, type Variable } from "./scope.js";
import { findOutside, textOf, tokensOf } from "./tokens.js";
import { typeText } from "./type-text.js";

export interface Typed {
  readonly text: string;
  readonly type: SqlType;
}

/** The columns of a statement; undefined where they cannot be told. */
export type ColumnsOf = (
  select: Select,
  within: Variable | undefined,
) => Promise<readonly TypedName[] | undefined>;

/** PL/SQL's own types, which SQL does not have. */
const proceduralTypes = /^(?:PLS_INTEGER|BINARY_INTEGER|SIMPLE_INTEGER|NATURALN?|POSITIVEN?)$/i;

/** What a type is copied from: `t.c%TYPE`, `t%ROWTYPE`, `[ROW] TYPE OF t` or `ANCHOR [DATA TYPE] [TO] [ROW [OF]] t`. */
function anchorOf(type: Tokens): { readonly name: Tokens; readonly isRow: boolean } | undefined {
  if (type.at(-2)?.text === "%") return { name: type.slice(0, -2), isRow: isKeyword(type.at(-1), "ROWTYPE") };
  if (!isKeyword(type[0], "ANCHOR") && !type.slice(1, 3).some((token) => isKeyword(token, "OF")))
    return undefined;
  const start = type.findIndex(
    (token, at) =>
      type[at + 1]?.text === "." ||
      at === type.length - 1 ||
      !isKeyword(token, "ANCHOR", "DATA", "TYPE", "TO", "ROW", "OF"),
  );
  return { name: type.slice(start), isRow: type.slice(0, start).some((token) => isKeyword(token, "ROW")) };
}

/** Finds the types of variables and of records' fields, asking the database about those that are copied. */
export class VariableTypes {
  private readonly host: RoutineHost;
  private readonly columnsOf: ColumnsOf;

  constructor(host: RoutineHost, columnsOf: ColumnsOf) {
    this.host = host;
    this.columnsOf = columnsOf;
  }

  async typed(type: SqlType | undefined): Promise<Typed | undefined> {
    return type && { text: await typeText(this.host, type), type };
  }

  async ofVariable(variable: Variable, field?: Token): Promise<Typed | undefined> {
    if (field === undefined) return this.ofType(variable.type, variable.scope);
    return this.pick(await this.fieldsOf(variable), field, variable.scope);
  }

  async ofType(type: Tokens, scope: Scope): Promise<Typed | undefined> {
    if (type.length === 0 || isKeyword(type[0], "RECORD")) return undefined;
    const anchor = anchorOf(type);
    if (anchor === undefined) return this.named(type, scope);
    const { name, isRow } = anchor;
    if (isRow) return this.named(name, scope);
    const [variable, field] = [loneVariable(scope, name), name.at(-1)];
    if (variable !== undefined) return this.ofVariable(variable);
    if (field === undefined || name.length < 3) return undefined;
    return this.pick(await this.rowOf(name.slice(0, -2), scope), field, scope);
  }

  async fieldsOf(variable: Variable): Promise<readonly TypedName[] | undefined> {
    const { type, scope, rows } = variable;
    const anchor = anchorOf(type);
    const query = boundQuery(variable);
    if (query !== undefined) return this.columnsOf(query, variable);
    if (anchor !== undefined && (anchor.isRow || loneVariable(scope, anchor.name)))
      return this.rowOf(anchor.name, scope);
    if (type.length > 0 && !isKeyword(type[0], "RECORD")) {
      const found = (await this.ofType(type, scope))?.type;
      return found?.kind === "composite" ? found.fields : undefined;
    }
    // A record without a type takes that of each row that it is given, so all must agree.
    const distinct = new Map(rows.map((row) => [row?.tokens[0], row]));
    const [first, ...others] = await Promise.all(
      [...distinct.values()].map(async (row) => row && this.columnsOf(row, variable)),
    );
    const agrees = ({ name, type }: TypedName): boolean =>
      others.every((fields) =>
        fields?.every((other) => other.name !== name || other.type.name === type.name),
      );
    return first?.filter(agrees);
  }

  private rowOf(name: Tokens, scope: Scope): Promise<readonly TypedName[] | undefined> {
    const variable = name.length === 1 ? variableNamed(scope, name[0]) : undefined;
    if (variable !== undefined) return this.fieldsOf(variable);
    const { frame } = scope;
    return this.columnsOf(
      { tokens: tokensOf(`SELECT * FROM ${textOf(name)}`, frame.dialect), scope: { frame } },
      undefined,
    );
  }

  private pick(
    fields: readonly TypedName[] | undefined,
    field: Token,
    scope: Scope,
  ): Promise<Typed | undefined> {
    const key = keyIn(scope, field);
    const alike = fields?.filter(({ name }) => name.toLowerCase() === key.toLowerCase()) ?? [];
    return this.typed((alike.find(({ name }) => name === key) ?? alike[0])?.type);
  }

  private async named(tokens: Tokens, { frame }: Scope): Promise<Typed | undefined> {
    const charset = findOutside(
      tokens,
      (token, at) => isKeyword(token, "CHARSET") || isKeyword(tokens[at + 1], "SET"),
      1,
    );
    const whole = textOf(tokens);
    const texts = [
      whole,
      ...(charset === -1 ? [] : [textOf(tokens.slice(0, charset))]),
      ...(proceduralTypes.test(whole) ? ["INTEGER"] : []),
    ];
    const types = await this.host.resolveTypes(texts, frame.routine);
    return texts.flatMap((text, at) => (types[at] === undefined ? [] : { text, type: types[at] }))[0];
  }
}
