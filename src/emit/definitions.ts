import type { CallShape } from "../engines/statement.js";
import { parameterDefinitions } from "./arguments.js";
import type { Layout, Property } from "./layout.js";
import { dataLiteral, objectLiteral, stringLiteral, templateText } from "./literals.js";
import { insertIdKind } from "./modes.js";
import type { Argument, Field, Signature } from "./signature.js";
import { sqlLiteral, statementSql, type ModuleContext, type SqlCode } from "./sql-text.js";
import { codecOf, type Context } from "./value-types.js";

function columnDefinition(field: Field, context: Context): string {
  return objectLiteral([
    ["name", stringLiteral(field.name)],
    ["key", stringLiteral(field.key)],
    ["sqlType", stringLiteral(field.type.name)],
    ["type", codecOf(field, context)],
    ["nullable", field.nullable && "true"],
    ["unnamed", field.unnamed && "true"],
    ["native", field.type.native && dataLiteral(field.type.native)],
  ]);
}

function columnList(fields: readonly Field[], context: Context): Layout {
  return { items: fields.map((field) => columnDefinition(field, context)) };
}

function statementProperties({ functionName, options }: Signature, { sql, params }: SqlCode): Property[] {
  return [
    ["name", stringLiteral(functionName)],
    ["sql", sql],
    ["params", params.length > 0 && { items: params }],
    ["prepare", !options.prepare && "false"],
  ];
}

function callDefinition(signature: Signature, call: CallShape, context: ModuleContext): Layout {
  const params = call.binds.flatMap((parameter) =>
    parameterDefinitions(signature.parameters[parameter] as Argument, context),
  );
  return {
    callee: context.scope.runtime(`${context.options.engine}/define`, "define"),
    properties: [
      ...statementProperties(signature, { sql: sqlLiteral(templateText(call.sql)), params }),
      ["out", columnList(signature.out, context)],
      ["returnValue", signature.returnValue && columnDefinition(signature.returnValue, context)],
      ["sets", { items: signature.rows.map((row) => columnList(row.fields, context)) }],
      ["plan", dataLiteral(call.plan)],
    ],
  };
}

/** The expression that tells the runtime all it needs to run the query. */
export function definitionOf(signature: Signature, context: ModuleContext): Layout {
  const call = signature.statements[0]?.call;
  if (signature.mode === "call" && call !== undefined) return callDefinition(signature, call, context);
  const fields = signature.rows[0]?.fields;
  const insertId = insertIdKind(signature, context, 0);
  return {
    callee: context.scope.runtime(`${context.options.engine}/define`, "define"),
    properties: [
      ...statementProperties(
        signature,
        statementSql(signature.query.statements[0]?.parts ?? [], signature, context),
      ),
      ["columns", fields && columnList(fields, context)],
      ["insertId", insertId && stringLiteral(insertId)],
    ],
  };
}
