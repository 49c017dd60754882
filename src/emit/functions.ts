import { lineWidth } from "./layout.js";
import { docComment } from "./literals.js";
import { specOf } from "./modes.js";
import { identifierOf, isReserved } from "./names.js";
import type { Signature } from "./signature.js";
import { targetOf } from "./targets.js";
import { labelUnion, type Context } from "./value-types.js";

function returnType(signature: Signature, context: Context): string {
  const result = specOf(signature).returns(signature, context);
  return targetOf(context.options).synchronous || signature.mode === "stream" ? result : `Promise<${result}>`;
}

/** The function's second argument, where it has one. */
function argumentOf(
  signature: Signature,
  { scope }: Context,
): { name: string; declaration: string } | undefined {
  const { parameters, query, typeName } = signature;
  const passed = parameters.filter(({ direction }) => direction !== "out");
  if (passed.length + query.choices.length === 0) return undefined;
  const plain = `${typeName}Params`;
  if (specOf(signature).takesItems === true)
    return { name: "items", declaration: `items: readonly ${plain}[]` };
  const streams = passed.filter(({ stream }) => stream !== undefined).map(({ key }) => key);
  const type =
    streams.length === 0
      ? plain
      : `${scope.runtime("core/streamed-value", "WithStreams", true)}<${plain}, ${labelUnion(streams)}>`;
  const allOptional = query.choices.length === 0 && passed.every(({ optional }) => optional);
  return { name: "params", declaration: `params: ${type}${allOptional ? " = {}" : ""}` };
}

/** The exported function, with its JSDoc, as lines. `definition` names the constant that it runs. */
export function functionOf(signature: Signature, definition: string, context: Context): string[] {
  const { query, functionName } = signature;
  const { scope, options } = context;
  const argument = argumentOf(signature, context);
  const declared = [
    `db: ${targetOf(options).databaseType?.(signature, scope) ?? scope.runtime(`${options.engine}/define`, "Database", true)}`,
    ...(argument === undefined ? [] : [argument.declaration]),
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
    `  return ${runner}(db, ${definition}, ${argument?.name ?? "undefined"}, options);`,
    "}",
    // A reserved word cannot be declared, but it can be a key of the module's namespace.
    ...(isReserved(word) && word !== "default" ? [`export { ${functionName} as ${word} };`] : []),
  ];
}
