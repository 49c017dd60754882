import type { Dialect } from "../../../syntax/dialect.js";
import {
  isSignificant,
  tokenize,
  unquoteIdentifier,
  unquoteString,
  type Token,
} from "../../../syntax/lexer.js";
import { required, Unreadable } from "../nodes.js";

/** A token, or a pair of brackets with all that is in it. */
export interface Piece {
  readonly kind:
    "word" | "quoted" | "string" | "binary" | "number" | "marker" | "variable" | "symbol" | "group";
  /** A word in upper case, or a symbol. Empty for the rest. */
  readonly key: string;
  /** Without quotes. */
  readonly text: string;
  readonly pieces: readonly Piece[];
}

const none: readonly Piece[] = [];

export function readPieces(sql: string, dialect: Dialect): Piece[] {
  const outer: Piece[][] = [];
  let pieces: Piece[] = [];
  let previous: Token | undefined;
  for (const token of tokenize(sql, dialect)) {
    // Whether the server runs such a comment depends on its version.
    if (token.unterminated || token.executable) throw new Unreadable();
    if (token.text === "(") {
      outer.push(pieces);
      pieces = [];
    } else if (token.text === ")") {
      const group: Piece = { kind: "group", key: "", text: "", pieces };
      pieces = required(outer.pop());
      pieces.push(group);
    } else if (token.kind === "word" && previous?.kind === "number") {
      // MySQL takes `2fa` for a name.
      pieces[pieces.length - 1] = { kind: "quoted", key: "", text: previous.text + token.text, pieces: none };
    } else if (isSignificant(token)) {
      pieces.push(pieceOf(token, dialect));
    }
    previous = token;
  }
  if (outer.length > 0) throw new Unreadable();
  return pieces;
}

function pieceOf(token: Token, dialect: Dialect): Piece {
  const { kind, text } = token;
  switch (kind) {
    case "word":
      return { kind, key: text.toUpperCase(), text, pieces: none };
    case "quoted":
      return { kind, key: "", text: unquoteIdentifier(token), pieces: none };
    case "string": {
      const binary = /^(?:[xb]|bx|_binary)'/i.test(text);
      return { kind: binary ? "binary" : kind, key: "", text: unquoteString(token, dialect), pieces: none };
    }
    case "number":
    case "marker":
    case "variable":
      return { kind, key: "", text, pieces: none };
    default:
      return { kind: "symbol", key: text, text, pieces: none };
  }
}

export function isName(piece: Piece | undefined): piece is Piece {
  return piece?.kind === "word" || piece?.kind === "quoted";
}

/** The runs between the pieces that have one of these keys. */
export function split(pieces: readonly Piece[], ...keys: readonly string[]): Piece[][] {
  const runs: Piece[][] = [[]];
  for (const piece of pieces) {
    if (keys.includes(piece.key)) runs.push([]);
    else runs.at(-1)?.push(piece);
  }
  return runs;
}
