import { printable } from "../../diagnostics/render/printable.js";
import type { QueryReport } from "../../emit/report.js";
import { describe } from "../../project/describe.js";
import type { Flags } from "../command.js";
import { printReport } from "../print-report.js";
import { runOptions } from "../run-options.js";
import { tuneV8 } from "../tune-v8.js";

interface Value {
  readonly key: string;
  readonly sqlType: string;
  readonly tsType: string;
  readonly nullable: boolean;
}

function section(title: string, values: readonly Value[]): string[] {
  if (values.length === 0) return [];
  const rows = values.map(({ key, tsType, nullable, sqlType }) => ({
    field: `${key}: ${tsType}${nullable ? " | null" : ""}`,
    sqlType,
  }));
  const width = Math.max(...rows.map(({ field }) => field.length));
  return [`  ${title}`, ...rows.map(({ field, sqlType }) => `    ${field.padEnd(width)}  ${sqlType}`)];
}

function queryText({ name, mode, file, params, out, sets, returns }: QueryReport): string {
  const lines = [
    `${name} :${mode} (${file})`,
    ...section("params", params),
    ...section("out", out),
    ...sets.flatMap(({ columns }, index) =>
      section(sets.length === 1 ? "columns" : `set ${index + 1}`, columns),
    ),
    `  returns ${returns.replace(/\s*\n\s*/g, " ")}`,
  ];
  return lines.map(printable).join("\n");
}

export async function run(flags: Flags): Promise<number> {
  tuneV8();
  const outcome = await describe(runOptions(flags));
  const { queries } = outcome;
  return printReport(outcome, {
    format: flags.format,
    text: queries.map(queryText).join("\n\n"),
    fields: { queries },
  });
}
