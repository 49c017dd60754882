import type { DialectName } from "../../syntax/dialect-name.js";
import type { Dialect } from "../../syntax/dialect.js";

/** Syntax that would misread an ordinary name in a dialect without it. */
export type Feature =
  /** `'a' 'b'` is one string. */
  | "adjacent strings"
  /** `alias = value` in a select list. */
  | "alias first"
  /** `SQL_NO_CACHE`, `LOW_PRIORITY`, `STRAIGHT_JOIN` and their kin. */
  | "modifiers"
  /** `0x1F` is a binary string, not an integer. */
  | "binary hex"
  /** `(+)`. */
  | "outer marks"
  /** `sequence.NEXTVAL`. */
  | "sequence columns"
  /** `CURRENT DATE`. */
  | "registers"
  /** `3 DAYS`. */
  | "durations"
  | "dual"
  /** `DATE '…'` and `INTERVAL 1 DAY`. */
  | "date literals"
  /** In `INTERVAL 1 DAY + d`, the plus takes in more than a sum. */
  | "greedy intervals"
  /** `_utf8mb4 'a'`. */
  | "introducers"
  | "exception joins"
  /** FULL is an ordinary alias. */
  | "no full join"
  /** `IS` compares any two values, and `ISNULL` and `NOTNULL` follow one. */
  | "binary is"
  /** Any join may have a condition or lack one. */
  | "loose joins"
  /** Joins never nest without brackets, and a comma is one of them. */
  | "flat joins"
  /** INTERSECT binds no tighter than UNION. */
  | "flat set operations"
  | "minus"
  /** A CTE may name itself without RECURSIVE. */
  | "implicit recursion"
  /** ROLLUP gives no total for no rows. */
  | "no empty total"
  /** `CONVERT(type, value)`. */
  | "type first"
  /** `CONVERT(value, type)`. */
  | "type second"
  /** `OUTPUT`, and an UPDATE whose FROM holds its table. */
  | "output"
  | "top";

export interface Grammar {
  readonly fold: (name: string) => string;
  readonly features: ReadonlySet<Feature>;
  /** Higher binds tighter. A prefix operator is listed as `prefix -`. */
  readonly precedence: ReadonlyMap<string, number>;
  /** Other spellings of operators, in upper case. */
  readonly synonyms: ReadonlyMap<string, string>;
  /** Functions that are called without brackets. */
  readonly bareFunctions: ReadonlySet<string>;
  /** Functions whose first argument is a keyword, such as `DAY`. */
  readonly unitFunctions: ReadonlySet<string>;
}

interface Description {
  readonly upperCase?: true;
  readonly features: readonly Feature[];
  /** From loosest to tightest, with commas between the operators of a level. */
  readonly levels: readonly string[];
  readonly synonyms?: Readonly<Record<string, string>>;
  readonly bareFunctions?: string;
  readonly unitFunctions?: string;
}

const logic = ["or", "and", "prefix not"];
const predicates = "=, <>, <, >, <=, >=, is, is distinct from, between, in, like";
const signs = "prefix -, prefix +";
const users = "CURRENT_USER SESSION_USER SYSTEM_USER USER";

const descriptions: Record<Exclude<DialectName, "postgres">, Description> = {
  standard: {
    upperCase: true,
    features: ["date literals", "minus", "top"],
    levels: [...logic, predicates, "||", "+, -", "*, /, %", "at time zone", signs, "collate"],
    bareFunctions: `${users} LOCALTIME LOCALTIMESTAMP`,
  },
  // The manual lists all predicates on one level, but the servers' grammars do not.
  mysql: {
    features: [
      "adjacent strings",
      "modifiers",
      "binary hex",
      "dual",
      "date literals",
      "loose joins",
      "no empty total",
      "greedy intervals",
      "introducers",
      "no full join",
      "type second",
    ],
    levels: [
      ...["prefix :=", "or", "xor", "and", "prefix not", "=, <>, <, >, <=, >=, <=>, is", "between"],
      ...[
        "in, like, regexp, sounds like, member of",
        "negated predicate",
        "|",
        "&",
        "<<, >>",
        "+, -",
        "*, /, %, div",
        "^",
        "||",
      ],
      ...[`${signs}, prefix ~, prefix !, prefix binary`, "at time zone, collate", "->, ->>"],
    ],
    synonyms: { "&&": "and", MOD: "%", RLIKE: "regexp" },
    bareFunctions: "CURRENT_USER CURRENT_ROLE LOCALTIME LOCALTIMESTAMP UTC_DATE UTC_TIME UTC_TIMESTAMP",
    unitFunctions: "GET_FORMAT TIMESTAMPADD TIMESTAMPDIFF",
  },
  sqlite: {
    features: ["binary is", "loose joins", "flat joins", "flat set operations", "implicit recursion"],
    levels: [
      ...[...logic, "=, <>, is, is distinct from, between, in, like, glob, match, regexp", "<, >, <=, >="],
      ...["&, |, <<, >>", "+, -", "*, /, %", "||, ->, ->>", "collate", `${signs}, prefix ~`],
    ],
    synonyms: { "==": "=" },
  },
  db2: {
    upperCase: true,
    features: ["registers", "durations", "exception joins", "date literals", "minus", "implicit recursion"],
    levels: [...logic, predicates, "+, -", "*, /, %, ||", "at time zone", signs, "collate"],
    synonyms: { CONCAT: "||", "^=": "<>" },
    bareFunctions: `${users} CURRENT_SCHEMA CURRENT_SERVER CURRENT_TIMEZONE`,
  },
  oracle: {
    upperCase: true,
    features: [
      "outer marks",
      "sequence columns",
      "dual",
      "date literals",
      "minus",
      "flat set operations",
      "implicit recursion",
    ],
    levels: [
      ...[...logic, predicates, "+, -, ||", "*, /", "at time zone"],
      ...[`${signs}, prefix prior, prefix connect_by_root`, "collate"],
    ],
    synonyms: { "^=": "<>" },
    bareFunctions: "LEVEL LOCALTIMESTAMP ROWNUM SYSDATE SYSTIMESTAMP UID USER",
  },
  sqlserver: {
    features: ["alias first", "binary hex", "implicit recursion", "type first", "output", "top"],
    levels: [
      ...[...logic, predicates, `+, -, &, ^, |, ||, <<, >>, ${signs}`, "*, /, %"],
      ...["at time zone", "prefix ~", "collate"],
    ],
    bareFunctions: users,
    unitFunctions: "DATEADD DATEDIFF DATEDIFF_BIG DATENAME DATEPART DATETRUNC DATE_BUCKET",
  },
  cubrid: {
    features: ["outer marks", "sequence columns", "dual", "date literals", "implicit recursion"],
    levels: [
      ...["prefix :=", "or", "xor", "and", "prefix not", `${predicates}, <=>, regexp`, "||", "|", "^", "&"],
      ...["<<, >>", "+, -", "*, /, %, div", `${signs}, prefix ~, prefix prior, prefix connect_by_root`],
      ...["collate", "->, ->>"],
    ],
    synonyms: { "&&": "and", MOD: "%", RLIKE: "regexp" },
    bareFunctions: `${users} CURRENT_DATETIME LEVEL ROWNUM SYSDATE SYSDATETIME SYSTIME SYSTIMESTAMP
      SYS_DATE SYS_DATETIME SYS_TIME SYS_TIMESTAMP`,
  },
};

/** Undefined for PostgreSQL, which needs no translation. */
export function grammarOf(dialect: Dialect): Grammar | undefined {
  if (dialect.name === "postgres") return undefined;
  const { upperCase, features, levels, synonyms, bareFunctions, unitFunctions } = descriptions[dialect.name];
  const pipes = dialect.concatenation === "CONCAT" ? { "||": "or" } : {};
  const words = (list: string): Set<string> => new Set(list.match(/\S+/g));
  return {
    fold: upperCase ? (name) => name.toUpperCase() : (name) => name,
    features: new Set(features),
    precedence: new Map(levels.flatMap((level, index) => level.split(", ").map((name) => [name, index + 1]))),
    synonyms: new Map(Object.entries({ "!=": "<>", ...pipes, ...synonyms })),
    bareFunctions: words(`CURRENT_DATE CURRENT_TIME CURRENT_TIMESTAMP ${bareFunctions ?? ""}`),
    unitFunctions: words(unitFunctions ?? ""),
  };
}
