import type { Dialect } from "../../syntax/dialect.js";
import type { Token } from "../../syntax/lexer.js";
import type { CursorDeclaration, RoutineDeclaration, Tokens } from "./grammar/steps.js";
import type { Routine } from "./routine.js";
import { tokenKey } from "./tokens.js";

/** One call of a routine, as the walk enters it. */
export interface Frame {
  /** Differs for each chain of calls. */
  readonly id: string;
  readonly routine: Routine;
  readonly dialect: Dialect;
  /** The whole source. */
  readonly tokens: Tokens;
  /** A name that is both a column and a variable means the column. */
  readonly columnsWin: boolean;
  readonly caller: Frame | undefined;
}

export interface Variable {
  readonly kind: "variable";
  readonly id: string;
  readonly name: string;
  readonly type: Tokens;
  readonly isCursor: boolean;
  /** Where it is declared. */
  readonly scope: Scope;
  /** For a record without a type: the queries whose rows it is given, or undefined for any other value. */
  readonly rows: (Select | undefined)[];
  readonly cursor?: CursorDeclaration;
}

export type Binding =
  | Variable
  | { readonly kind: "warning" }
  /** `home.scope` is that of the whole block, since a subprogram may call one that is declared after it. */
  | { readonly kind: "routine"; readonly declaration: RoutineDeclaration; readonly home: { scope: Scope } };

/** A chain of names, the innermost first. */
export interface Scope {
  readonly frame: Frame;
  readonly outer?: Scope;
  readonly key?: string;
  /** What may qualify the name: its block's label, or its routine. */
  readonly label?: string | undefined;
  readonly binding?: Binding;
}

/** A statement of the source, with the names that it sees. */
export interface Select {
  readonly tokens: Tokens;
  readonly scope: Scope;
}

export function bind(outer: Scope, key: string, binding: Binding, label?: string): Scope {
  return { frame: outer.frame, outer, key, binding, label };
}

/** Transact-SQL's `@id` is not the column `id`. */
export function keyIn({ frame }: Scope, token: Token): string {
  return token.kind === "variable" ? token.text.toLowerCase() : tokenKey(token, frame.dialect);
}

export function bindingsOf(scope: Scope, key: string, label?: string): Binding[] {
  const found: Binding[] = [];
  for (let link: Scope | undefined = scope; link !== undefined; link = link.outer) {
    if (link.key === key && link.binding && (label === undefined || link.label === label))
      found.push(link.binding);
  }
  return found;
}

export function variableNamed(scope: Scope, name: Token | undefined, label?: Token): Variable | undefined {
  if (name === undefined || name.kind === "string") return undefined;
  return bindingsOf(scope, keyIn(scope, name), label && keyIn(scope, label)).find(
    (binding) => binding.kind === "variable",
  );
}

/** The variable that the tokens are, as `v` or `label.v`. */
export function loneVariable(scope: Scope, tokens: Tokens): Variable | undefined {
  if (tokens.length === 3 && tokens[1]?.text === ".") return variableNamed(scope, tokens[2], tokens[0]);
  return tokens.length === 1 ? variableNamed(scope, tokens[0]) : undefined;
}
