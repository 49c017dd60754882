import type { ResultColumn, ResultSet } from "../statement.js";
import type { RoutineHost } from "./routine.js";
import { typeText } from "./type-text.js";

const plainName = /^[\p{L}_][\p{L}\p{N}_]*$/u;
const example = "id INTEGER NOT NULL, name VARCHAR(40)";

async function columnText(
  host: RoutineHost,
  { name, type, nullable }: ResultColumn,
  at: number,
): Promise<string> {
  const written =
    name === "" ? `column${at + 1}` : plainName.test(name) ? name : `"${name.replaceAll('"', '""')}"`;
  return `${written} ${await typeText(host, type)}${nullable ? "" : " NOT NULL"}`;
}

/** The hint of `undeclared-result`: the lines to paste, for the sets from `first` on. */
export async function resultLines(
  host: RoutineHost,
  sets: readonly ResultSet[],
  first: number,
  notes: readonly string[],
): Promise<string> {
  const labels = sets.map(({ name }, at) =>
    name !== undefined && plainName.test(name) ? name : `set${at + 1}`,
  );
  const lines = await Promise.all(
    sets.map(async ({ columns }, at) => {
      const texts = await Promise.all(columns.map((column, place) => columnText(host, column, place)));
      return `-- @result ${labels[at] ?? ""} (${texts.join(", ") || example})`;
    }),
  );
  const unknown = labels
    .filter((_, at) => at >= first && sets[at]?.columns.length === 0)
    .map((label) => `\`${label}\``);
  const advice = [
    `declare the sets in order, under the header${first === 0 ? "" : ` and after the first ${first}`}`,
    ...(unknown.length === 0 ? [] : [`put the real columns in ${unknown.join(" and ")}`]),
    ...notes,
  ];
  return [`${advice.join("; ")}:`, ...(lines.length === 0 ? ["-- @result none"] : lines.slice(first))].join(
    "\n",
  );
}
