import { bareName } from "../engines/describe/apply-directives.js";
import type { Mode } from "../syntax/query.js";
import { passedBy } from "./arguments.js";
import { specOf, valueType } from "./modes.js";
import { Scope } from "./scope.js";
import type { Field } from "./row-fields.js";
import type { Signature } from "./signature.js";

export interface ValueReport {
  readonly name: string;
  readonly key: string;
  readonly sqlType: string;
  /** Without `| null`. */
  readonly tsType: string;
  readonly nullable: boolean;
  /** On a parameter that may be left out. */
  readonly optional?: true;
}

/** One entry of `describe --format json`. */
export interface QueryReport {
  readonly name: string;
  readonly file: string;
  readonly mode: Mode;
  readonly params: readonly ValueReport[];
  readonly out: readonly ValueReport[];
  readonly returnValue?: ValueReport;
  readonly sets: readonly { readonly columns: readonly ValueReport[] }[];
  /** The result's TypeScript type, without its promise. */
  readonly returns: string;
}

export function reportQuery(signature: Signature): QueryReport {
  const { options, returnValue } = signature;
  const context = { options, scope: new Scope("index.ts", options.importExtension) };
  const value = (field: Field): ValueReport => ({
    name: bareName(field) || field.key,
    key: field.key,
    sqlType: field.type.name,
    tsType: valueType(field, context),
    nullable: field.nullable,
  });
  return {
    name: signature.functionName,
    file: signature.query.source.path,
    mode: signature.mode,
    params: passedBy(signature, context).map(({ optional, ...passed }) =>
      optional ? { ...passed, optional } : passed,
    ),
    out: signature.out.map(value),
    ...(returnValue && { returnValue: value(returnValue) }),
    sets: signature.rows.map((row) => ({ columns: row.fields.map(value) })),
    returns: specOf(signature).returns(signature, context),
  };
}
