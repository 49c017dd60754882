import type { Token } from "../../../syntax/lexer.js";
import type { Direction } from "../../../syntax/query.js";

export type Tokens = readonly Token[];

export interface VariableDeclaration {
  readonly kind: "variable";
  readonly name: Token;
  readonly type: Tokens;
  readonly initial?: Tokens;
  /** Of a parameter. */
  readonly direction?: Direction;
}

export interface CursorDeclaration {
  readonly kind: "cursor";
  readonly name: Token;
  readonly parameters: readonly VariableDeclaration[];
  readonly query: Tokens;
  /** Of WITH RETURN. */
  readonly returnsTo?: "caller" | "client";
}

/** A subprogram of a PL/SQL block or package. */
export interface RoutineDeclaration {
  readonly kind: "routine";
  readonly name: Token;
  readonly parameters: readonly VariableDeclaration[];
  readonly body: Block;
}

export type Declaration =
  | VariableDeclaration
  | CursorDeclaration
  | RoutineDeclaration
  | { readonly kind: "alias"; readonly name: Token; readonly target: Token }
  /** A named condition whose SQLSTATE is a warning, so that signalling it ends nothing. */
  | { readonly kind: "warning"; readonly name: Token };

export interface Handler {
  /** A CONTINUE handler; any other leaves its block. */
  readonly resumes: boolean;
  /** False where it is only for warnings or NOT FOUND. */
  readonly catchesErrors: boolean;
  readonly steps: readonly Step[];
}

export interface Block {
  readonly kind: "block";
  readonly label?: Token | undefined;
  readonly declarations: readonly Declaration[];
  readonly steps: readonly Step[];
  readonly handlers: readonly Handler[];
}

export interface Loop {
  readonly kind: "loop";
  readonly label?: Token | undefined;
  /** When its condition is tested. */
  readonly tests: "before" | "after" | "never";
  /** The variable of a FOR, and what it runs over. */
  readonly each?: { readonly name: Token; readonly over: Tokens };
  readonly steps: readonly Step[];
}

/** A routine's control flow, the same for every grammar. Conditions are left out: any arm may be taken. */
export type Step =
  | Block
  | Loop
  | { readonly kind: "branch"; readonly arms: readonly (readonly Step[])[] }
  | { readonly kind: "leave" | "iterate" | "goto" | "label"; readonly label: Token | undefined }
  | { readonly kind: "statement"; readonly tokens: Tokens };

export function blockOf(steps: readonly Step[], declarations: readonly Declaration[] = []): Block {
  return { kind: "block", declarations, steps, handlers: [] };
}
