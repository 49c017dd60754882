import { lineWidth } from "./layout.js";
import { docComment } from "./literals.js";
import { specOf } from "./modes.js";
import { identifierOf, isReserved } from "./names.js";
import type { Signature } from "./signature.js";
import { targetOf } from "./targets.js";
import type { Context } from "./value-types.js";

export function returnType(signature: Signature, context: Context): string {
  const result = specOf(signature).returns(signature, context);
  return targetOf(context.options).synchronous ? result : `Promise<${result}>`;
}

function paramsDeclaration({ parameters, query, typeName }: Signature): string | undefined {
  const passed = parameters.filter(({ direction }) => direction !== "out");
  if (passed.length + query.choices.length === 0) return undefined;
  const allOptional = query.choices.length === 0 && passed.every(({ optional }) => optional);
  return `params: ${typeName}Params${allOptional ? " = {}" : ""}`;
}

/** The exported function, with its JSDoc, as lines. `definition` names the constant that it runs. */
export function functionOf(signature: Signature, definition: string, context: Context): string[] {
  const { query, functionName } = signature;
  const { scope, options } = context;
  const params = paramsDeclaration(signature);
  const declared = [
    `db: ${scope.runtime(`${options.engine}/define`, "Database", true)}`,
    ...(params === undefined ? [] : [params]),
    `options?: ${scope.runtime("core/definition", "CallOptions", true)}`,
  ];
  const start = `export function ${functionName}(`;
  const end = `): ${returnType(signature, context)} {`;
  const oneLine = start + declared.join(", ") + end;
  const runner = scope.runtime(...specOf(signature).runner(signature));
  const word = identifierOf(query.name);
  return [
    ...docComment([
      ...query.doc,
      ...(query.deprecated === undefined ? [] : [`@deprecated ${query.deprecated}`.trim()]),
    ]),
    ...(oneLine.length <= lineWidth ? [oneLine] : [start, ...declared.map((line) => `  ${line},`), end]),
    `  return ${runner}(db, ${definition}, ${params === undefined ? "undefined" : "params"}, options);`,
    "}",
    // A reserved word cannot be declared, but it can be a key of the module's namespace.
    ...(isReserved(word) && word !== "default" ? [`export { ${functionName} as ${word} };`] : []),
  ];
}
