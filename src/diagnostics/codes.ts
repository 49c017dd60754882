import { databaseCodes } from "./codes/database.js";
import { odbcCodes } from "./codes/odbc.js";
import { projectCodes } from "./codes/project.js";
import { sourceLintCodes } from "./codes/source-lint.js";
import { sqlLintCodes } from "./codes/sql-lint.js";
import { syntaxCodes } from "./codes/syntax.js";
import { typingCodes } from "./codes/typing.js";

export type { Severity } from "./codes/entry.js";

/** Every code that sqlwright can report. Codes are part of the public contract. */
export const codes = {
  ...syntaxCodes,
  ...databaseCodes,
  ...odbcCodes,
  ...typingCodes,
  ...sqlLintCodes,
  ...sourceLintCodes,
  ...projectCodes,
};

export type Code = keyof typeof codes;
