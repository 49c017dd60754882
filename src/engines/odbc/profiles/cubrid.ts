import type { Profile, TypeRule } from "./profile.js";
import { standard } from "./standard.js";

/** The driver gives a collection as its text, such as `{1, 2}`. */
const collection: TypeRule = { kind: "other" };
const text: TypeRule = { kind: "text", code: 12 };
/** With a zone's name, such as Asia/Seoul, where an offset would be. */
const zoned: TypeRule = { kind: "other" };

export const cubrid: Profile = {
  ...standard,
  name: "CUBRID",
  dbms: /CUBRID/i,
  dialect: "cubrid",
  tested: false,
  types: {
    set: collection,
    multiset: collection,
    list: collection,
    sequence: collection,
    object: { kind: "other" },
    cursor: { kind: "other" },
    string: text,
    enum: text,
    short: { kind: "integer", code: 5 },
    monetary: { kind: "float", code: 8 },
    // A string of bits, not a truth value.
    bit: { kind: "binary", code: -2 },
    "bit varying": { kind: "binary", code: -3 },
    json: { kind: "json", large: true },
    datetimetz: zoned,
    datetimeltz: zoned,
    timestamptz: zoned,
    timestampltz: zoned,
  },
  // The server types a marker only when a value is bound to it.
  parameters: "none",
  unnamed: /^[\d?]|[('+*/|]/,
  fromDual: " FROM db_root",
  casts: {
    ...standard.casts,
    timestamp: "DATETIME",
    decimal: "NUMERIC(38,10)",
    text: "STRING",
    char: "STRING",
    binary: "BIT VARYING",
  },
  untypedStates: [],
  insertId: true,
  // The catalog holds names in lower case, and users in upper case.
  queries: {
    tablePath: "SELECT CURRENT_USER FROM db_root",
    viewText: "SELECT vclass_def FROM db_vclass WHERE owner_name = UPPER(?) AND vclass_name = LOWER(?)",
    routines: "SELECT owner, NULL, sp_name, NULL FROM db_stored_procedure WHERE sp_name = LOWER(?)",
    parameters: [
      `SELECT arg_name, arg_mode, data_type, NULL, NULL, has_default FROM (
        SELECT owner_name, sp_name, index_of, arg_name, [mode] AS arg_mode, data_type, LEFT(is_optional, 1) AS has_default FROM db_stored_procedure_args
        UNION ALL SELECT owner, sp_name, -1, '', 'RETURN', return_type, 'N' FROM db_stored_procedure WHERE sp_type = 'FUNCTION'
      ) arguments WHERE owner_name = UPPER(?) AND sp_name = LOWER(?) ORDER BY index_of`,
      // Before 11.4 a routine's name is unique without its owner, and no argument has a default.
      `SELECT arg_name, arg_mode, data_type, NULL, NULL, 'N' FROM (
        SELECT sp_name, index_of, arg_name, [mode] AS arg_mode, data_type FROM db_stored_procedure_args
        UNION ALL SELECT sp_name, -1, '', 'RETURN', return_type FROM db_stored_procedure WHERE sp_type = 'FUNCTION'
      ) arguments WHERE LENGTH(?) > 0 AND sp_name = LOWER(?) ORDER BY index_of`,
    ],
    source: "SELECT code FROM db_stored_procedure WHERE owner = UPPER(?) AND sp_name = LOWER(?)",
    sourceProbe: "SELECT 1 FROM db_stored_procedure WHERE code IS NOT NULL LIMIT 1",
    version: "SELECT class_name, attr_name, data_type, prec, scale, is_nullable FROM db_attribute",
  },
};
