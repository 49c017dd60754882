import type { FieldPacket } from "mysql2";
import { sqlType } from "../../../runtime/odbc/binding/codes.js";
import { dialects } from "../../../syntax/dialect.js";
import { isKeyword, type Token } from "../../../syntax/lexer.js";
import { applyEdits } from "../../mysql/edits.js";
import { literal } from "../../mysql/server.js";
import { ServerError, type Prepared, type Session } from "../../mysql/session.js";
import { isCount } from "../../mysql/stand-ins.js";
import { tokensOf } from "../../routines/tokens.js";
import { refused, type Connection, type DriverColumn, type Refusal } from "../connection.js";
import { createQueue } from "../in-turn.js";
import { kindOf } from "../statement-text.js";

/** The protocol's type codes, by the driver's name for the type. */
const protocolCodes: Readonly<Record<string, number>> = {
  tinyint: 1,
  smallint: 2,
  integer: 3,
  int: 3,
  float: 4,
  double: 5,
  null: 6,
  timestamp: 7,
  bigint: 8,
  mediumint: 9,
  date: 10,
  time: 11,
  datetime: 12,
  year: 13,
  bit: 16,
  json: 245,
  decimal: 246,
  char: 254,
  binary: 254,
  geometry: 255,
};
const [blobCode, varcharCode] = [252, 253];
const [binaryCharacterSet, textCharacterSet, unsignedFlag] = [63, 45, 32];
const binaryCodes: readonly number[] = [sqlType.binary, sqlType.varbinary, sqlType.longVarbinary];

function serverError({ message, nativeCode }: Refusal): ServerError {
  return new ServerError(message.replace(/^(?:\[[^\]]*\]|\(conn=\d+\) ?)+/, ""), nativeCode);
}

/** The column as the protocol had it before the driver translated it. */
function fieldOf(
  { name, type, size, typeName = "", unsigned }: DriverColumn,
  width: number | undefined,
): FieldPacket {
  const bare = typeName.toLowerCase().replace(/ unsigned$/, "");
  const isText = bare.endsWith("text");
  const field = {
    name,
    columnType: protocolCodes[bare] ?? (isText || bare.endsWith("blob") ? blobCode : varcharCode),
    columnLength: width ?? (isText ? size * 4 : size),
    characterSet: binaryCodes.includes(type) ? binaryCharacterSet : textCharacterSet,
    flags: unsigned ? unsignedFlag : 0,
  };
  return field as FieldPacket;
}

/** The driver gives every TINYINT three digits, so TINYINT(1) shows only in how long it is as text. */
async function displayWidths(
  connection: Connection,
  sql: string,
  columns: readonly DriverColumn[],
): Promise<number[]> {
  if (!columns.some(({ type }) => type === sqlType.tinyint)) return [];
  const names = columns.map((_, at) => `c${at}`);
  const texts = names.map((name) => `CONCAT(${name})`);
  const reply = await connection.prepare(
    `WITH sqlwright_rows (${names.join(", ")}) AS (${sql}\n) SELECT ${texts.join(", ")} FROM sqlwright_rows LIMIT 0`,
  );
  return refused(reply) ? [] : reply.columns.map(({ size }) => size);
}

/** The drivers keep a statement without markers to themselves until it runs. SQL's PREPARE parses it and no more. */
async function check(connection: Connection, sql: string): Promise<Refusal | undefined> {
  await connection.run(`SET @sqlwright_statement = ${literal(sql)}`);
  const reply = await connection.run("PREPARE sqlwright_statement FROM @sqlwright_statement");
  return refused(reply) ? reply : undefined;
}

/** MySQL's own driver calls every column text while a statement has markers. */
function withoutMarkers(sql: string, tokens: readonly Token[]): string {
  const edits = tokens.flatMap(({ text, start, end }, at) => {
    const takesNumber =
      isCount(tokens, at) ||
      isKeyword(tokens[at - 2], "NTILE") ||
      isKeyword(tokens[at - 4], "LAG", "LEAD", "NTH_VALUE");
    return text === "?" ? { start, end, text: takesNumber ? " 1 " : " NULL " } : [];
  });
  return applyEdits(sql, edits).sql;
}

async function prepare(connection: Connection, sql: string): Promise<Prepared | ServerError> {
  const tokens = tokensOf(sql, dialects.mysql);
  const parameterCount = tokens.filter(({ text }) => text === "?").length;
  const prepared = { fields: [], parameterCount, close: () => undefined };
  const isSelect = kindOf(tokens) === "select" || isKeyword(tokens[0], "TABLE");
  const hasRows = isSelect || isKeyword(tokens[0], "SHOW", "DESCRIBE", "DESC", "EXPLAIN");
  // MySQL's own driver runs a SELECT without markers to learn its columns, which under LIMIT 0 evaluates nothing.
  const mayRun = isSelect && !/maodbc/i.test(connection.info.driverName);
  const refusal = hasRows && !mayRun ? undefined : await check(connection, sql);
  if (refusal !== undefined) return serverError(refusal);
  if (!hasRows || (mayRun && tokens.some((token) => isKeyword(token, "INTO")))) return prepared;
  const asked = mayRun ? withoutMarkers(sql, tokens) : sql;
  const reply = await connection.prepare(mayRun ? `(${asked}\n) LIMIT 0` : asked, { typeNames: true });
  if (refused(reply)) return serverError(reply);
  const widths = await displayWidths(connection, asked, reply.columns);
  return {
    ...prepared,
    fields: reply.columns.map((column, at) =>
      fieldOf(column, column.type === sqlType.tinyint ? widths[at] : undefined),
    ),
  };
}

/** The session that MySQL's own engine asks, over ODBC. */
export function sessionOver(connection: Connection): Session {
  const enqueue = createQueue();
  return {
    async read(sql) {
      const reply = await enqueue(() => connection.run(sql));
      if (refused(reply)) throw serverError(reply);
      return reply.rows;
    },
    async run(sql) {
      const reply = await enqueue(() => connection.run(sql));
      return refused(reply) ? serverError(reply) : undefined;
    },
    prepare: (sql) => enqueue(() => prepare(connection, sql)),
    close: () => connection.close(),
  };
}
