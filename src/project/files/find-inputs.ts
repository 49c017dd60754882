import { diagnose } from "../../diagnostics/diagnostic.js";
import { SetupError } from "../../diagnostics/setup-error.js";
import { throwIfAny } from "../outcome.js";
import type { Project } from "../project.js";
import { areMigrationFiles, inMigrationOrder } from "../schema/migration-order.js";
import { compareNaturally, compareText, isWithin } from "./paths.js";
import { baseFolder, select, targetsOf } from "./selection.js";

/** Absolute paths. */
export interface Inputs {
  readonly queries: readonly string[];
  /** The folder whose layout the output mirrors. */
  readonly base: string;
}

const pathsHint =
  "paths in the config are relative to the config file, and those of flags to the working folder";

/** In load order. None where a live database is asked. */
export function findSchemaFiles(project: Project): readonly string[] {
  if (project.connection.url !== undefined) return [];
  const schema = select(project.schema, inMigrationOrder);
  throwIfAny(
    schema.unmatched.map((pattern) =>
      diagnose({ code: "no-files", message: `no schema file matches \`${pattern}\``, hint: pathsHint }),
    ),
  );
  const isListing = project.schemaIsFromFlag && areMigrationFiles(project.schema.patterns);
  return isListing ? inMigrationOrder(schema.files.toSorted(compareNaturally)) : schema.files;
}

export function findQueryFiles(project: Project): Inputs {
  const base = baseFolder(project.queries);
  const matched = select(project.queries);
  const schemaFiles = new Set(select(project.schema).files);
  // Output may be written beside the queries, and then its folder cannot be left out.
  const isOutput = (file: string): boolean => isWithin(project.out, file) && !isWithin(project.out, base);
  const queries = matched.files.filter((file) => !schemaFiles.has(file) && !isOutput(file)).sort(compareText);

  // One glob among several may well be empty for now; a plain path that is not there is a mistake.
  const missing =
    queries.length === 0 ? project.queries.patterns : matched.unmatched.filter(isMissing(project));
  if (missing.length > 0) {
    throw new SetupError({
      code: "no-files",
      message: `no query file matches ${missing.map((pattern) => `\`${pattern}\``).join(", ")}`,
      hint:
        queries.length === 0 && matched.files.length > 0
          ? "schema files and the output folder are left out; put the queries in files of their own"
          : `set \`queries\` or pass --queries; ${pathsHint}`,
    });
  }
  return { queries, base };
}

function isMissing({ queries: { folder } }: Project): (pattern: string) => boolean {
  return (pattern) => targetsOf({ folder, patterns: [pattern] }).some((target) => target.glob === undefined);
}
