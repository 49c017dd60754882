import { bareName } from "../engines/describe/apply-directives.js";
import type { Description } from "../engines/description.js";
import type { ResultColumn } from "../engines/statement.js";
import { keyOf } from "./names.js";
import { Scope } from "./scope.js";
import type { Signature } from "./signature.js";
import { orNull, tsType, type Side } from "./value-types.js";

/** The TypeScript type of everything that a query takes and gives, by the name that a message calls it. */
function typesOf(
  { parameters, statements }: Description,
  { functionName, options }: Signature,
): Map<string, string> {
  const context = { options, scope: new Scope("index.ts", options.importExtension) };
  const types = new Map<string, string>();
  const add = (path: string, values: readonly ResultColumn[], side: Side): void => {
    values.forEach((value, at) => {
      const key = keyOf(
        bareName(value) || `column${at + 1}`,
        side === "result" ? options.case : options.parameterCase,
      );
      const label = `${side === "parameter" ? "the parameter " : ""}\`${functionName}${path}.${key}\``;
      types.set(label, orNull(tsType(value, side, context), value.nullable));
    });
  };
  add(
    "",
    parameters.filter(({ direction }) => direction !== "out"),
    "parameter",
  );
  const sets = statements.flatMap((statement) => statement.sets);
  const call = statements[0]?.call;
  sets.forEach(({ columns }, at) =>
    add(call === undefined && sets.length === 1 ? "" : `.sets[${at}]`, columns, "result"),
  );
  add(".out", call?.outs ?? [], "result");
  add("", call?.returnValue === undefined ? [] : [{ name: "returnValue", ...call.returnValue }], "result");
  return types;
}

/** How a query's types differ between two descriptions of it, in words. */
export function typeChanges(signature: Signature, before: Description, after: Description): string[] {
  const [old, now] = [typesOf(before, signature), typesOf(after, signature)];
  return [...new Set([...old.keys(), ...now.keys()])].flatMap((label) => {
    const [was, is] = [old.get(label), now.get(label)];
    if (was === is) return [];
    if (was === undefined) return `${label} is new, as \`${is ?? ""}\``;
    return is === undefined ? `${label} is gone` : `${label}: \`${was}\` is now \`${is}\``;
  });
}
