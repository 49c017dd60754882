import { passedBy } from "./arguments.js";
import { propertyKey } from "./literals.js";
import { fieldType, specOf } from "./modes.js";
import { bindingOf } from "./names.js";
import type { Field } from "./row-fields.js";
import type { RowType, Signature } from "./signature.js";
import { orNull, type Context } from "./value-types.js";

/** An exported interface. Each member is one line, without its semicolon. */
export interface Declaration {
  readonly name: string;
  readonly members: readonly string[];
  /** It is a labelled tuple instead. */
  readonly tuple?: true;
}

function fieldMembers(fields: readonly Field[], context: Context): string[] {
  return fields.map((field) => `${propertyKey(field.key)}: ${fieldType(field, context)}`);
}

function rowDeclaration({ name, fields }: RowType, tuple: boolean, context: Context): Declaration {
  if (!tuple) return { name, members: fieldMembers(fields, context) };
  return {
    name,
    members: fields.map((field) => `${bindingOf(field.key)}: ${fieldType(field, context)}`),
    tuple,
  };
}

function callResult(
  { typeName, rows, out, returnValue, statements }: Signature,
  context: Context,
): Declaration[] {
  const names = statements[0]?.sets.map((set) => set.name && bindingOf(set.name)) ?? [];
  const labelled = names.every((name) => name !== undefined) && new Set(names).size === names.length;
  const sets = rows.map((row, index) => `${labelled ? `${names[index] ?? ""}: ` : ""}${row.name}[]`);
  const members = [
    `out: ${out.length === 0 ? "Record<never, never>" : `${typeName}Out`}`,
    `sets: [${sets.join(", ")}]`,
    ...fieldMembers(returnValue === undefined ? [] : [returnValue], context),
  ];
  const outType = out.length === 0 ? [] : [{ name: `${typeName}Out`, members: fieldMembers(out, context) }];
  return [...outType, { name: `${typeName}Result`, members }];
}

/** The interfaces that a query exports: its parameters, its rows, and a call's result. */
export function declarationsOf(signature: Signature, context: Context): Declaration[] {
  const params = passedBy(signature, context).map(({ key, tsType, nullable, optional }) =>
    optional
      ? `${propertyKey(key)}?: ${orNull(tsType, nullable)} | undefined`
      : `${propertyKey(key)}: ${orNull(tsType, nullable)}`,
  );
  const rows =
    specOf(signature).needs === "column" || signature.keying?.value !== undefined ? [] : signature.rows;
  return [
    ...(params.length === 0 ? [] : [{ name: `${signature.typeName}Params`, members: params }]),
    ...rows.map((row) => rowDeclaration(row, signature.query.tuples, context)),
    ...(signature.mode === "call" ? callResult(signature, context) : []),
  ];
}

/** Every type name that the query may export, so that no import takes one. */
export function typeNamesOf({ typeName, rows }: Signature): string[] {
  return [...["Params", "Out", "Result"].map((suffix) => typeName + suffix), ...rows.map((row) => row.name)];
}
