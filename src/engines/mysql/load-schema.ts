import { diagnose, type Diagnostic } from "../../diagnostics/diagnostic.js";
import type { SourceFile, Span } from "../../diagnostics/source.js";
import type { Dialect } from "../../syntax/dialect.js";
import { splitScript } from "../../syntax/split-script.js";
import { tokensOf } from "../routines/tokens.js";
import { Confinement } from "./confine.js";
import {
  declaredDatabase,
  isSkipped,
  readSchemaStatement,
  type SchemaStatement,
} from "./schema-statements.js";
import type { Scratch } from "./scratch.js";
import { locateError } from "./server-problem.js";
import { dialectOf, readServer } from "./server.js";
import type { Session } from "./session.js";

interface Step extends SchemaStatement {
  readonly file: SourceFile;
  readonly span: Span;
}

/** A dump lists its tables by name, and with `--compact` it lacks the line that lets a key refer to a later one. */
const dumpedTable = /^\/\*!40101 SET @saved_cs_client\b/m;

/** A repeated key, a value that is too long, and one that is no geometry. */
const valueErrors = [1062, 1406, 1416];

function stepsOf(file: SourceFile, dialect: Dialect): Step[] {
  return splitScript(file.text, dialect).map(({ text, span }) => ({
    ...readSchemaStatement(text, dialect),
    file,
    span,
  }));
}

function failure({ file, span }: Step, message: string, place: Span | undefined, hint?: string): Diagnostic {
  const at = place === undefined ? span : { start: span.start + place.start, end: span.start + place.end };
  return diagnose({ code: "schema-error", message, hint }, file, at);
}

/** Stops at the first failure, since most of what follows would fail because of it. */
export async function loadSchema(
  session: Session,
  scratch: Scratch,
  files: readonly SourceFile[],
): Promise<Diagnostic | undefined> {
  const dialect = dialectOf((await readServer(session.read)).sqlMode);
  const steps = files.flatMap((file) => stepsOf(file, dialect));
  const own = steps.flatMap((step) => declaredDatabase(step) ?? []);
  const confinement = new Confinement(scratch.name, own, scratch.neighbours);
  const dumps = new Set(files.filter(({ text }) => dumpedTable.test(text)));
  if (dumps.size > 0) await session.run("SET foreign_key_checks = 0");
  for (const step of steps) {
    const confined = isSkipped(step) ? undefined : confinement.confine(step);
    if (confined === undefined) continue;
    if ("outside" in confined) {
      const hint =
        "leave out the database's name, or select that database with `USE` in the file; or set `url`";
      return failure(
        step,
        "this statement could reach outside the temporary database",
        confined.outside,
        hint,
      );
    }
    const error = await session.run(confined.sql);
    if (error === undefined) continue;
    // A dump's binary values were decoded as text, and may no longer fit. Rows shape no type.
    if (dumps.has(step.file) && /^(INSERT|REPLACE) /.test(step.outline) && valueErrors.includes(error.errno))
      continue;
    const { message, span } = locateError(error, confined.sql, tokensOf(confined.sql, dialect), scratch.name);
    const place = span && {
      start: confined.originalOffset(span.start),
      end: confined.originalOffset(span.end),
    };
    return failure(step, message, place);
  }
  await session.run("COMMIT");
  return undefined;
}
