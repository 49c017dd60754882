import type { DialectName } from "../../syntax/dialect-name.js";

/** Spellings that only one dialect has. The first that fits wins, so the surest come first. */
const signs: readonly (readonly [DialectName, RegExp])[] = [
  ["db2", /^--\s*#SET\s+TERMINATOR/im],
  ["mysql", /^\s*DELIMITER\s+\S+\s*$/im],
  ["postgres", /\bplpgsql\b|\b(?:AS|DO)\s+\$\w*\$/i],
  [
    "sqlserver",
    /^\s*GO\s*$|\bsp_executesql\b|\bDECLARE\s+@\w|\[dbo\]|\bPROC(?:EDURE)?\s+[\w.]+\s*\(?\s*@\w|\bEXEC\s*\(/im,
  ],
  ["oracle", /\bVARCHAR2\b|\bSYS_REFCURSOR\b|\bDBMS_\w+\.|\bq'[[{(<!]|^\/\s*$/im],
  ["db2", /\bDYNAMIC\s+RESULT\s+SETS\b|\bSYSIBM\.|\bWITH\s+UR\b/i],
  [
    "mysql",
    /\b(?:FROM|INTO|JOIN|UPDATE|TABLE|EXISTS|SELECT)\s+`|\bENGINE\s*=|\bON\s+DUPLICATE\s+KEY\b|(?<!\bE)'[\w ]{1,80}\\'\w|\bSET\s+@\w|\bPREPARE\s+\w+\s+FROM\b|^#/im,
  ],
  ["oracle", /\bEXECUTE\s+IMMEDIATE\b/i],
];

/** For a file that no config speaks of. */
export function guessDialect(text: string): DialectName {
  return signs.find(([, sign]) => sign.test(text))?.[0] ?? "postgres";
}
