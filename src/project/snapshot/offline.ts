import { diagnose } from "../../diagnostics/diagnostic.js";
import { SetupError } from "../../diagnostics/setup-error.js";
import type { Described } from "../../engines/describe/describe-queries.js";
import type { Query } from "../../syntax/query.js";
import type { Describer } from "../compile-files.js";
import type { Project } from "../project.js";
import { queryDigest } from "./digest.js";
import { readSnapshot } from "./read-snapshot.js";
import type { Entry } from "./snapshot.js";

function uncovered(query: Query, known: boolean): Described {
  const message = `\`${query.name}\` ${known ? "has changed since the snapshot was taken" : "is not in the snapshot"}`;
  const hint = "run `sqlwright generate` where the database can be reached";
  return {
    description: undefined,
    diagnostics: [diagnose({ code: "not-in-snapshot", message, hint }, query.source, query.nameSpan)],
  };
}

/** Answers from the snapshot, by a query's SQL, so that one that was only renamed or moved is still covered. */
export function offlineDescriber(project: Project): Describer {
  const { snapshot, problem } = readSnapshot(project);
  if (snapshot === undefined) throw new SetupError(problem);
  if (project.engineIsKnown && snapshot.engine !== project.engine) {
    const message = `the snapshot is of the ${snapshot.engine} engine, and the config says ${project.engine}`;
    throw new SetupError({
      code: "invalid-config",
      message,
      hint: "run `sqlwright generate` where the database can be reached",
    });
  }
  const byDigest = new Map<string, Entry>();
  const names = new Set<string>();
  for (const entries of snapshot.modules.values()) {
    for (const [name, entry] of entries) {
      byDigest.set(entry.query, entry);
      names.add(name);
    }
  }
  const describe = (query: Query): Described => {
    const description = byDigest.get(queryDigest(query));
    return description === undefined
      ? uncovered(query, names.has(query.name))
      : { description, diagnostics: [] };
  };
  return {
    engine: snapshot.engine,
    dialect: snapshot.dialect,
    describe: (queries) => Promise.resolve(queries.map(describe)),
  };
}
