import type { CallPlan, Settings } from "../runtime/odbc/contract.js";
import { packageLoss } from "../runtime/odbc/package/limits.js";
import { dataLiteral, stringLiteral } from "./literals.js";
import type { EmitOptions } from "./options.js";
import type { Scope } from "./scope.js";
import type { Signature } from "./signature.js";

/** The type of `db`: without the `odbc` package's objects where that package would lose part of the answer. */
export function odbcDatabaseType({ rows, out, statements }: Signature, scope: Scope): string | undefined {
  const plan = statements[0]?.call?.plan as Partial<CallPlan> | undefined;
  const loss = packageLoss({
    columns: [...rows.flatMap(({ fields }) => fields), ...out].map(({ key, type }) => ({
      key,
      decimal: type.kind === "decimal",
      native: type.native ?? {},
    })),
    sets: plan === undefined || plan.row !== undefined ? 1 : rows.length,
    markers: plan?.markers ?? [],
  });
  return loss && `${scope.runtime("odbc/define", "DatabaseExceptOdbcPackage", true)}<${stringLiteral(loss)}>`;
}

/** The source of the runtime's `settings.ts` for one project. */
export function odbcSettings({ dialect, setup, library }: EmitOptions): string {
  const settings: Settings = { dialect, setup, ...(library !== undefined && { library }) };
  return `import type { Settings } from "./contract.js";\n\nexport const settings: Settings = ${dataLiteral({ ...settings })};\n`;
}
