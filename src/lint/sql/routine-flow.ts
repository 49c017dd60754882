import { isKeyword, isName, keywordOf, wordSet, type Token } from "../../syntax/lexer.js";
import { nameTypes, TextReader, variableName, type BuiltText } from "./built-text.js";

/** A place where text is run as SQL. */
export interface Sink {
  readonly token: Token;
  readonly text: BuiltText;
}

/** One routine, or the statements between two. Order is ignored, since loops can undo it. */
export interface Flow {
  readonly parameters: Set<string>;
  /** Variables of a type that always prints as a quoted name. */
  readonly quoted: Set<string>;
  readonly assignments: Map<string, BuiltText[]>;
  readonly sinks: Sink[];
}

const statementLeads = wordSet("; BEGIN THEN ELSE LOOP DECLARE IS AS DO >>");
const statementWords =
  wordSet(`IF ELSIF ELSEIF WHILE WHEN CASE SET SELECT INSERT UPDATE DELETE RETURN DECLARE BEGIN END
  CREATE ALTER FOR OPEN PERFORM CALL EXEC EXECUTE RAISE MERGE WITH`);
/** After EXECUTE, these start a privilege, a trigger's action or an impersonation. */
const notText = wordSet("ON FUNCTION PROCEDURE AS");
const queryWords = wordSet("SELECT WITH VALUES EXECUTE TABLE");

function isVariable(token: Token | undefined): token is Token {
  return token?.kind === "variable" || isName(token);
}

/** Where the text that the token at `at` runs starts, if it runs any. */
function sinkStart(tokens: readonly Token[], at: number, blocks: string): number | undefined {
  const [word, next] = [keywordOf(tokens[at]), tokens[at + 1]];
  if (word === "SP_EXECUTESQL") return tokens[at + 2]?.text === "=" ? at + 3 : at + 1;
  if (word === "PREPARE") return isKeyword(tokens[at + 2], "FROM") ? at + 3 : undefined;
  if (word === "PARSE" && isKeyword(tokens[at - 2], "DBMS_SQL")) return at + 4;
  if (word === "QUERY_TO_XML" && next?.text === "(") return at + 2;
  if ((word === "DBLINK" || word === "DBLINK_EXEC") && next?.text === "(") {
    // The connection comes first, unless the unnamed one is meant.
    const reader = new TextReader(tokens, at + 2);
    reader.expression();
    const isNamed = tokens[reader.at]?.text === "," && !isKeyword(tokens[reader.at + 1], "TRUE", "FALSE");
    return isNamed ? reader.at + 1 : at + 2;
  }
  if (word === "OPEN") {
    const isQuery = queryWords.has(keywordOf(tokens[at + 3])) || queryWords.has(keywordOf(tokens[at + 4]));
    return isKeyword(tokens[at + 2], "FOR") && !isQuery ? at + 3 : undefined;
  }
  if (word !== "EXECUTE" && word !== "EXEC") return undefined;
  if (isKeyword(next, "IMMEDIATE")) return at + 2;
  if (next?.text === "(") return at + 1;
  // Elsewhere a name after EXECUTE is that of a prepared statement or a procedure.
  const takesText =
    word === "EXECUTE" &&
    blocks !== "tsql" &&
    (blocks === "atomic" || tokens[at + 2]?.text === "(" || !isName(next));
  return takesText && next?.text !== "," && !notText.has(keywordOf(next)) ? at + 1 : undefined;
}

/** Where the value starts that the token at `at` is given, if it is a variable being declared or set. */
function valueStart(tokens: readonly Token[], at: number): number | undefined {
  const token = tokens[at];
  if (!isVariable(token) || statementWords.has(keywordOf(token))) return undefined;
  const previous = keywordOf(tokens[at - 1]) || (tokens[at - 1]?.text ?? ";");
  const sign = tokens[at + 1]?.text ?? "";
  const isSet = previous === "SET" || (token.kind === "variable" && ["SELECT", ","].includes(previous));
  if (sign === ":=" || (isSet && sign === "=")) return at + 2;
  if (previous === "FOREACH" && isKeyword(tokens[at + 2], "ARRAY")) return at + 3;
  // The counter of `FOR i IN 1..n`.
  if (previous === "FOR" && isKeyword(tokens[at + 1], "IN") && tokens[at + 2]?.kind === "number")
    return at + 2;
  if (isSet && sign === "+" && tokens[at + 2]?.text === "=") return at + 3;
  if (!statementLeads.has(previous) && !(previous === "," && token.kind === "variable")) return undefined;
  // A type stands between a declared name and its first value.
  for (let end = at + 1; end < at + 10; end++) {
    const part = tokens[end];
    if (part === undefined || part.text === ";" || statementWords.has(keywordOf(part))) return undefined;
    if (part.text === ":=" || part.text === "=" || isKeyword(part, "DEFAULT")) return end + 1;
    if (part.kind === "variable") return undefined;
  }
  return undefined;
}

/** Every name in a routine's header counts: a type's name is never also a variable. */
function readHeader(tokens: readonly Token[], start: number, flow: Flow): number {
  let at = start;
  for (let depth = 0, token; (token = tokens[at]) !== undefined && token.text !== ";"; at++) {
    if (token.text === "(") depth++;
    else if (token.text === ")") depth--;
    else if (
      depth === 0 &&
      isKeyword(
        token,
        "AS",
        "IS",
        "BEGIN",
        "RETURNS",
        "RETURN",
        "LANGUAGE",
        "SET",
        "SELECT",
        "PREPARE",
        "EXECUTE",
      )
    )
      break;
    else if (nameTypes.has(keywordOf(token))) flow.quoted.add(variableName(tokens[at - 1] as Token));
    else if (token.kind === "variable" || (depth > 0 && isName(token)))
      flow.parameters.add(variableName(token));
  }
  return at;
}

function emptyFlow(): Flow {
  return { parameters: new Set(), quoted: new Set(), assignments: new Map(), sinks: [] };
}

/** `tokens` hold no white space, and `blocks` is the dialect's grammar of them. */
export function readFlows(tokens: readonly Token[], blocks: string): Flow[] {
  let flow = emptyFlow();
  const flows = [flow];
  const assign = (token: Token, text: BuiltText): void => {
    const name = variableName(token);
    const known = flow.assignments.get(name) ?? [];
    known.push(text);
    flow.assignments.set(name, known);
  };
  /** The first item of the SELECT that an INTO may belong to. */
  let selected: BuiltText | undefined;

  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at] as Token;
    const word = keywordOf(token);
    if (
      (word === "FUNCTION" || word === "PROCEDURE" || word === "PROC") &&
      !isKeyword(tokens[at - 1], "EXECUTE", "END")
    ) {
      flows.push((flow = emptyFlow()));
      at = readHeader(tokens, at + 1, flow) - 1;
      continue;
    }
    if (word === "DO" && tokens[at + 1]?.text === ";") flows.push((flow = emptyFlow()));
    if (token.text === ";") selected = undefined;
    if (word === "SELECT" && selected === undefined) selected = new TextReader(tokens, at + 1).expression();
    if (nameTypes.has(word) && isName(tokens[at - 1])) flow.quoted.add(variableName(tokens[at - 1] as Token));
    if (word === "INTO" && !isKeyword(tokens[at - 1], "INSERT", "MERGE")) {
      const first = isKeyword(tokens[at + 1], "STRICT") ? at + 2 : at + 1;
      for (let place = first, target; isVariable((target = tokens[place])); place += 2) {
        assign(target, (place === first ? selected : undefined) ?? { kind: "opaque", span: target });
        if (tokens[place + 1]?.text !== ",") break;
      }
    }
    const sink = sinkStart(tokens, at, blocks);
    if (sink !== undefined) flow.sinks.push({ token, text: new TextReader(tokens, sink).expression() });
    const value = sink === undefined ? valueStart(tokens, at) : undefined;
    if (value === undefined) continue;
    const text = new TextReader(tokens, value).expression();
    assign(token, tokens[at + 1]?.text === "+" ? { kind: "joined", parts: [text] } : text);
  }
  return flows;
}
