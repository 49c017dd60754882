import { sqlType } from "../../../runtime/odbc/binding/codes.js";
import type { Profile } from "./profile.js";
import { standard } from "./standard.js";

/** The size that the server gives a value whose type it does not know. */
const anySize = 4072;
const numbers: readonly number[] = [sqlType.integer, sqlType.smallint, sqlType.decimal, sqlType.numeric];

export const virtuoso: Profile = {
  ...standard,
  name: "Virtuoso",
  dbms: /virtuoso/i,
  types: { bigint: { kind: "bigint", code: sqlType.bigint }, any: { kind: "other" } },
  // The driver calls every column an XMLType.
  typeNames: false,
  // BIGINT comes as an INTEGER of 19 digits, and a computed integer, which has 64 bits, as one of none.
  correct: (described) =>
    described.type === sqlType.integer && (described.size === 19 || described.size === 0)
      ? { ...described, type: sqlType.bigint }
      : described,
  guessed: ({ type, size }) =>
    size === anySize || (size === 0 && (numbers.includes(type) || type === sqlType.varchar)),
  unnamed: /^(?:aggregate|temp|unnamed|callret|callretSimpleCASE|computed\d*|_CVT|:\d+)(?:__\d+|-\d+)?$/,
  // `SELECT r.id, t.id` gives `R.ID` and `T.ID`, or `ID` and `ID__1`.
  nameDecoration: /^[^.]+\.|__\d+$/g,
  insertId: true,
  defaultsInSource: true,
  announcesSets: true,
  checksCalls: true,
  dottedNames: true,
  queries: {
    viewText:
      "SELECT blob_to_string(coalesce(V_EXT, V_TEXT)) FROM DB.DBA.SYS_VIEWS WHERE V_NAME = concat(cast(? AS varchar), '.', cast(? AS varchar))",
    source:
      "SELECT blob_to_string(coalesce(P_MORE, P_TEXT)) FROM DB.DBA.SYS_PROCEDURES WHERE P_NAME = concat(cast(? AS varchar), '.', cast(? AS varchar))",
    sourceProbe: "SELECT TOP 1 1 FROM DB.DBA.SYS_PROCEDURES",
    version: `SELECT "TABLE", "COLUMN", COL_DTP, COL_PREC, COL_SCALE, COL_NULLABLE FROM DB.DBA.SYS_COLS WHERE name_part("TABLE", 0) = dbname()
      UNION ALL SELECT P_NAME, md5(blob_to_string(coalesce(P_MORE, P_TEXT))), 0, 0, 0, 0 FROM DB.DBA.SYS_PROCEDURES WHERE name_part(P_NAME, 0) = dbname()
      UNION ALL SELECT V_NAME, md5(blob_to_string(coalesce(V_EXT, V_TEXT))), 0, 0, 0, 0 FROM DB.DBA.SYS_VIEWS WHERE name_part(V_NAME, 0) = dbname()`,
  },
};
