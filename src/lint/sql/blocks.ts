import { readConditionComment } from "../../syntax/condition-comment.js";
import { isSignificant, keywordOf, type Token } from "../../syntax/lexer.js";

/** A statement, or what one pair of brackets in it holds. */
export interface Block {
  /** Its own tokens, without white space: of inner brackets, only the two brackets are here. */
  readonly tokens: Token[];
  /** Their keywords; empty for other tokens, and for a name after a dot. */
  readonly words: string[];
  /** The keyword before its opening bracket. */
  readonly lead: string;
  /** What each opening bracket holds. */
  readonly inner: Map<Token, Block>;
}

export interface Outline {
  readonly blocks: readonly Block[];
  /** The parameters of the `@if` blocks around a token, for those in any. */
  readonly conditions: ReadonlyMap<Token, readonly string[]>;
}

export function outlineOf(tokens: readonly Token[]): Outline {
  const blocks: Block[] = [];
  const start = (lead: string): Block => {
    const block = { tokens: [], words: [], lead, inner: new Map() };
    blocks.push(block);
    return block;
  };
  const conditions = new Map<Token, readonly string[]>();
  const outer: Block[] = [];
  let open: readonly string[] = [];
  let block = start("");
  for (const token of tokens) {
    const comment = readConditionComment(token);
    if (comment?.kind === "if" && open.length < 64) open = [...open, comment.name];
    else if (comment?.kind === "end") open = open.slice(0, -1);
    if (!isSignificant(token)) continue;
    if (open.length > 0) conditions.set(token, open);
    if (token.text === ";" && outer.length === 0) {
      block = start("");
      continue;
    }
    if (token.text === ")") block = outer.pop() ?? block;
    const lead = block.words.at(-1) ?? "";
    block.words.push(block.tokens.at(-1)?.text === "." ? "" : keywordOf(token));
    block.tokens.push(token);
    if (token.text !== "(") continue;
    outer.push(block);
    const inner = start(lead);
    block.inner.set(token, inner);
    block = inner;
  }
  return { blocks, conditions };
}
