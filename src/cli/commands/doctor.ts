import { printable } from "../../diagnostics/render/printable.js";
import { abilityNames, type Ability } from "../../engines/examination.js";
import { doctor, type ProjectHealth } from "../../project/doctor.js";
import type { Flags } from "../command.js";
import { printReport } from "../print-report.js";
import { runOptions } from "../run-options.js";

const labels: Readonly<Record<Ability, string>> = {
  parameters: "describes parameters",
  columns: "describes computed columns",
  nullability: "describes nullability",
  deferredPrepare: "defers prepare",
  procedureCatalog: "procedure catalog",
  routineSource: "routine source",
  scrollableCursors: "scrollable cursors",
};

function yesOrNo(answer: boolean | undefined): string | undefined {
  return answer === undefined ? undefined : answer ? "yes" : "no";
}

function projectText(health: ProjectHealth): string {
  const { profile, packages, abilities } = health;
  const facts: (readonly [label: string, value: string | undefined])[] = [
    ["engine", health.engine],
    ["database", `${health.connected ? "opened" : "could not be opened"} from \`${health.source}\``],
    ["server", health.server],
    ["driver", health.driver],
    ["profile", profile && `${profile.name}${profile.tested ? "" : " (not tested on a real server)"}`],
    ["dialect", health.dialect],
    ["packages", packages.map(({ name, version }) => `${name} ${version}`).join(", ") || "none"],
    ["query files", String(health.queryFiles)],
    ...abilityNames.map((name) => [labels[name], yesOrNo(abilities?.[name])] as const),
  ];
  const shown = facts.filter(([, value]) => value !== undefined);
  const width = Math.max(...shown.map(([label]) => label.length));
  return shown.map(([label, value = ""]) => printable(`${label.padEnd(width)}  ${value}`)).join("\n");
}

export async function run(flags: Flags): Promise<number> {
  const outcome = await doctor(runOptions(flags));
  const { projects } = outcome;
  return printReport(outcome, {
    format: flags.format,
    text: projects.map(projectText).join("\n\n"),
    fields: { projects },
  });
}
