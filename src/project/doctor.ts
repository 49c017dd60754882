import { diagnose, type Diagnostic } from "../diagnostics/diagnostic.js";
import { SetupError } from "../diagnostics/setup-error.js";
import type { EngineName } from "../engines/engine.js";
import type { Examination } from "../engines/examination.js";
import { driverPackages, installedDrivers, type InstalledDriver } from "../engines/installed-drivers.js";
import type { DialectName } from "../syntax/dialect-name.js";
import type { Invocation } from "./config/invocation.js";
import { loadProjects } from "./config/load-projects.js";
import { Database, requireDatabase } from "./database.js";
import { findQueryFiles, findSchemaFiles } from "./files/find-inputs.js";
import { abortedBy, rebase, sortDiagnostics, type Outcome } from "./outcome.js";
import type { Project } from "./project.js";

export interface ProjectHealth extends Partial<Examination> {
  readonly engine: EngineName;
  readonly source: "url" | "schema";
  readonly connected: boolean;
  readonly dialect?: DialectName;
  /** The driver packages that generated code can import. */
  readonly packages: readonly InstalledDriver[];
  readonly queryFiles: number;
}

export interface DoctorOutcome extends Outcome {
  readonly projects: readonly ProjectHealth[];
}

/** A project that has no queries yet can still be checked, so their absence is only a warning. */
function countQueryFiles(project: Project, diagnostics: Diagnostic[]): number {
  try {
    return findQueryFiles(project).queries.length;
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    diagnostics.push({ ...error.diagnostic, severity: "warning" });
    return 0;
  }
}

function missingDriver(engine: EngineName): Diagnostic {
  const [name] = driverPackages[engine];
  return diagnose({
    code: "missing-driver-package",
    message: `generated code needs a driver, and none of ${driverPackages[engine].join(", ")} is installed here`,
    hint: `run \`npm install ${name}\``,
  });
}

async function checkProject(project: Project): Promise<Outcome & { readonly health: ProjectHealth }> {
  const { engine: name, root, connection } = project;
  const packages = installedDrivers(name, root);
  const diagnostics = packages.length === 0 ? [missingDriver(name)] : [];
  const source = connection.url === undefined ? "schema" : "url";
  let health: ProjectHealth = { engine: name, source, connected: false, packages, queryFiles: 0 };
  const database = new Database(project, false);
  try {
    requireDatabase(project);
    const schemaFiles = findSchemaFiles(project);
    health = { ...health, queryFiles: countQueryFiles(project, diagnostics) };
    const { engine, diagnostics: loaded } = await database.session(schemaFiles);
    diagnostics.push(...loaded);
    if (engine !== undefined) {
      health = { ...health, connected: true, dialect: engine.dialect.name, ...(await engine.examine?.()) };
    }
    return { health, diagnostics, aborted: false };
  } catch (error) {
    return { health, diagnostics: [...diagnostics, ...abortedBy(error).diagnostics], aborted: true };
  } finally {
    await database.close();
  }
}

/** Never throws, and one project's failure does not stop the next. */
export async function doctor(invocation: Invocation): Promise<DoctorOutcome> {
  const projects: ProjectHealth[] = [];
  const diagnostics: Diagnostic[] = [];
  let aborted = false;
  try {
    for (const project of loadProjects(invocation)) {
      const checked = await checkProject(project);
      projects.push(checked.health);
      diagnostics.push(...checked.diagnostics.map((one) => rebase(one, project.root, invocation.cwd)));
      aborted ||= checked.aborted;
    }
  } catch (error) {
    return { ...abortedBy(error), projects };
  }
  return { projects, diagnostics: sortDiagnostics(diagnostics), aborted };
}
