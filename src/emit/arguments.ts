import type { DescribedValue } from "../engines/description.js";
import { objectLiteral, propertyKey, stringLiteral, dataLiteral } from "./literals.js";
import { bindingOf, keyOf } from "./names.js";
import type { Argument, Signature } from "./signature.js";
import { targetOf } from "./targets.js";
import { arrayType, codecModule, codecOf, labelUnion, orNull, tsType, type Context } from "./value-types.js";

/** One key of the object that a caller passes. */
export interface Passed {
  readonly name: string;
  readonly key: string;
  readonly sqlType: string;
  /** Without `| null`. */
  readonly tsType: string;
  readonly nullable: boolean;
  readonly optional: boolean;
}

function argumentType(argument: Argument, context: Context): string {
  if (!argument.bound) return "boolean";
  if (argument.spread && argument.members !== undefined) {
    const keys = argument.members.map(
      (member) =>
        `${propertyKey(keyOf(member.name, context.options.parameterCase))}${member.nullable ? "?" : ""}: ${orNull(tsType(member, "parameter", context), member.nullable)}${member.nullable ? " | undefined" : ""}`,
    );
    const object = `{ ${keys.join("; ")} }`;
    return argument.list ? arrayType(object, "parameter") : object;
  }
  const members = argument.members?.map(
    (member) => `${bindingOf(member.name)}: ${tsType(member, "parameter", context)}`,
  );
  const item =
    members === undefined ? tsType(argument, "parameter", context) : `readonly [${members.join(", ")}]`;
  return argument.list ? arrayType(item, "parameter") : item;
}

export function passedBy({ parameters, query, choiceKeys }: Signature, context: Context): Passed[] {
  const values = parameters
    .filter(({ direction }) => direction !== "out")
    .map((argument): Passed => {
      const { name, key, nullable, optional } = argument;
      return {
        name,
        key,
        sqlType: argument.type.name,
        tsType: argumentType(argument, context),
        nullable,
        optional,
      };
    });
  const choices = query.choices.map(({ name, options }, index): Passed => {
    const union = labelUnion(options.map((option) => option.label));
    return {
      name,
      key: choiceKeys[index] ?? name,
      sqlType: "choice",
      tsType: union,
      nullable: false,
      optional: false,
    };
  });
  return [...values, ...choices];
}

/** The runtime's definitions of an argument: one, or one for each member of its tuples. */
export function parameterDefinitions(
  argument: Argument,
  context: Context,
  optional = argument.optional,
): string[] {
  const asArray = argument.list && !argument.spread && targetOf(context.options).arrays;
  const values: readonly DescribedValue[] = argument.members ?? [argument];
  return values.map((value, member) => {
    let codec = codecOf(value, context);
    if (asArray) codec = `${codecModule(context)}.arrayOf(${codec}, { nullable: false })`;
    if (asArray && argument.members !== undefined) {
      codec = `${context.scope.runtime("dynamic/list", "memberOf")}(${String(member)}, ${String(values.length)}, ${codec})`;
    }
    return objectLiteral([
      ["key", stringLiteral(argument.key)],
      ["type", codec],
      ["nullable", (argument.nullable || value.nullable) && "true"],
      ["optional", (optional || (argument.spread && value.nullable)) && "true"],
      ["stream", argument.stream && stringLiteral(argument.stream)],
      ["native", value.type.native && dataLiteral(value.type.native)],
    ]);
  });
}
