import { patternOperators, spelling, type Site } from "./sites.js";
import { wordSet } from "./token.js";

const comparisons = wordSet("= == <> != < > <= >= <=> BETWEEN AND");
const valueLists = wordSet("IN VALUES VALUE LOWER UPPER TRIM MD5 CAST");
const jsonOperators = wordSet("-> ->> #> #>> ? @? @@");
const formatFunctions = /FORMAT|PRINTF|STRFTIME|UNIXTIME|^TO_CHAR$|^RAISERROR$/;
const pathFunctions = /^XML|^XPATH|^JSONB?_(?:PATH|VALUE|QUERY|EXISTS|TABLE|EXTRACT)|REGEXP/;
const searchFunctions = wordSet("REPLACE SPLIT_PART STRPOS INSTR POSITION LOCATE CHARINDEX SUBSTRING_INDEX");

/** The literal is compared with something, or stored: the place of a value, not of a pattern or a format. */
export function standsAsValue(site: Site): boolean {
  const previous = spelling(site.previous);
  if (comparisons.has(previous)) return true;
  const startsItem = previous === "(" || previous === ",";
  return startsItem && !site.group.pattern && valueLists.has(site.group.callee);
}

export function standsAsPattern(site: Site): boolean {
  return site.group.pattern || patternOperators.has(spelling(site.previous));
}

/** The literal is in a small language of its own, where `$`, `%` and `:` have their own meanings. */
export function hasOwnSyntax(site: Site): boolean {
  const { callee } = site.group;
  return (
    jsonOperators.has(spelling(site.previous)) || formatFunctions.test(callee) || pathFunctions.test(callee)
  );
}

/** The literal is what a function looks for in a text. */
export function isSearchedFor(site: Site): boolean {
  const { callee, separators } = site.group;
  const isReplacement = callee === "REPLACE" && separators.length > 2 && site.next?.text === ")";
  return searchFunctions.has(callee) && !isReplacement;
}
