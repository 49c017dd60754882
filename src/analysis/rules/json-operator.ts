import type { JsonShape } from "../sql-type.js";
import type { Value } from "../value.js";

type Fields = (JsonShape & { kind: "object" })["fields"];

function fieldsOf({ type }: Value): Fields | undefined {
  const shape = type?.kind === "json" ? type.shape : undefined;
  return shape?.kind === "object" && !shape.nullable ? shape.fields : undefined;
}

function shaped(value: Value, shape: JsonShape): Value {
  return value.type?.kind === "json" ? { ...value, type: { ...value.type, shape } } : value;
}

/** What PostgreSQL's operators make of an object whose keys are known. `result` holds for any document. */
export function followObject(operator: string, left: Value, right: Value, result: Value): Value {
  const fields = fieldsOf(left);
  if (fields === undefined) return result;
  const key = right.constant?.type === "string" ? right.constant.text : undefined;
  const replaced = (dropped: readonly string[], added: Fields): Value => {
    const kept = fields.filter(({ name }) => !dropped.includes(name));
    return shaped(result, { kind: "object", fields: [...kept, ...added], nullable: false });
  };
  const added = operator === "||" ? fieldsOf(right) : undefined;
  if (added !== undefined)
    return replaced(
      added.map(({ name }) => name),
      added,
    );
  if (operator === "-" && key !== undefined) return replaced([key], []);
  const member =
    operator === "->" || operator === "->>" ? fields.find(({ name }) => name === key) : undefined;
  if (member === undefined) return result;
  return shaped(member.shape.nullable ? result : { ...result, isNull: left.isNull }, member.shape);
}
