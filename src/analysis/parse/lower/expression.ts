import type { A_Const, A_Indirection, CaseExpr, ColumnRef, Node, TypeName } from "libpg-query";
import type { Expression } from "../../tree.js";
import { call, literal, required, unknown } from "../nodes.js";
import { lowerCall } from "./call.js";
import { lowerJson } from "./json.js";
import { names, type Lowering } from "./lowering.js";
import { lowerOperation } from "./operation.js";

export function lowerExpression(node: Node | undefined, lowering: Lowering): Expression {
  const expression = lowerNode(node, lowering);
  return lowering.restore?.expression(expression) ?? expression;
}

export function lowerOptional(node: Node | undefined, lowering: Lowering): Expression | undefined {
  return node === undefined ? undefined : lowerExpression(node, lowering);
}

export function lowerExpressions(nodes: readonly Node[] | undefined, lowering: Lowering): Expression[] {
  return (nodes ?? []).map((node) => lowerExpression(node, lowering));
}

function lowerNode(given: Node | undefined, lowering: Lowering): Expression {
  const node = required(given);
  if ("ColumnRef" in node) return lowerColumn(node.ColumnRef);
  if ("A_Const" in node) return lowerConstant(node.A_Const);
  if ("ParamRef" in node) return { kind: "parameter", index: required(node.ParamRef.number) - 1 };
  if ("FuncCall" in node) return lowerCall(node.FuncCall, lowering);
  if ("SortBy" in node) return lowerNode(node.SortBy.node, lowering);
  if ("NamedArgExpr" in node) return lowerNode(node.NamedArgExpr.arg, lowering);

  if ("TypeCast" in node) {
    return castTo(lowerExpression(node.TypeCast.arg, lowering), required(node.TypeCast.typeName));
  }
  if ("CaseExpr" in node) return lowerCase(node.CaseExpr, lowering);
  if ("CoalesceExpr" in node) return call("coalesce", lowerExpressions(node.CoalesceExpr.args, lowering));
  if ("GroupingFunc" in node) return call("grouping", lowerExpressions(node.GroupingFunc.args, lowering));
  if ("MinMaxExpr" in node) {
    const name = node.MinMaxExpr.op === "IS_LEAST" ? "least" : "greatest";
    return call(name, lowerExpressions(node.MinMaxExpr.args, lowering));
  }
  if ("SQLValueFunction" in node) {
    const name = required(node.SQLValueFunction.op).replace(/^SVFOP_|_N$/g, "");
    return call(name.toLowerCase(), []);
  }
  if ("MergeSupportFunc" in node) return call("merge_action", []);
  if ("RowExpr" in node) return { kind: "row", items: lowerExpressions(node.RowExpr.args, lowering) };
  if ("A_ArrayExpr" in node) {
    return { kind: "array", items: lowerExpressions(node.A_ArrayExpr.elements, lowering) };
  }
  if ("A_Indirection" in node) return lowerIndirection(node.A_Indirection, lowering);
  if ("SetToDefault" in node) return { kind: "default" };
  return (
    lowerOperation(node, lowering) ?? lowerJson(node, lowering) ?? unknown(innerExpressions(node, lowering))
  );
}

const expressionNodes = new Set(
  `ColumnRef A_Const ParamRef FuncCall TypeCast CaseExpr CoalesceExpr GroupingFunc MinMaxExpr A_Indirection
  A_Expr BoolExpr NullTest BooleanTest SubLink JsonObjectAgg JsonArrayAgg JsonArrayQueryConstructor`.split(
    /\s+/,
  ),
);

/** The outermost expressions in a node whose form has no place in the tree. */
export function innerExpressions(value: object, lowering: Lowering): Expression[] {
  return Object.entries(value).flatMap(([key, inner]: [string, unknown]) => {
    if (expressionNodes.has(key)) return [lowerExpression(value as Node, lowering)];
    return typeof inner === "object" && inner !== null ? innerExpressions(inner, lowering) : [];
  });
}

function lowerColumn({ fields = [] }: ColumnRef): Expression {
  const path = names(fields);
  return path.length < fields.length ? { kind: "star", qualifier: path } : { kind: "column", path };
}

function lowerConstant({ ival, fval, boolval, sval, bsval }: A_Const): Expression {
  if (ival) return literal("integer", String(ival.ival ?? 0));
  if (sval) return literal("string", sval.sval ?? "");
  if (boolval) return literal("boolean", String(boolval.boolval ?? false));
  if (bsval) return literal("binary", bsval.bsval ?? "");
  if (!fval) return literal("null", "null");
  const text = fval.fval ?? "";
  if (/^-?(?:0[xob]|[\d_]+$)/i.test(text)) return literal("integer", text);
  return literal(/e/i.test(text) ? "float" : "decimal", text);
}

export function castTo(operand: Expression, typeName: TypeName): Expression {
  const name = names(typeName.names)
    .join(".")
    .replace(/^pg_catalog\./, "");
  // An interval's modifier is a bit mask of its fields, not a length.
  const lengths = (name === "interval" ? [] : (typeName.typmods ?? [])).flatMap((node) =>
    "A_Const" in node && node.A_Const.ival ? [node.A_Const.ival.ival ?? 0] : [],
  );
  const length = lengths.length > 0 ? `(${lengths.join(",")})` : "";
  const type = name.toLowerCase() + length + "[]".repeat(typeName.arrayBounds?.length ?? 0);
  return { kind: "cast", operand, type, orNull: false };
}

function lowerCase({ arg, args = [], defresult }: CaseExpr, lowering: Lowering): Expression {
  const branches = args
    .flatMap((node) => ("CaseWhen" in node ? [node.CaseWhen] : []))
    .map(({ expr, result }) => ({
      when: lowerExpression(expr, lowering),
      result: lowerExpression(result, lowering),
    }));
  const operand = lowerOptional(arg, lowering);
  return { kind: "case", operand, branches, otherwise: lowerOptional(defresult, lowering) };
}

function lowerIndirection({ arg, indirection = [] }: A_Indirection, lowering: Lowering): Expression {
  let operand = lowerExpression(arg, lowering);
  // `a[1][2]` is one subscript of two dimensions.
  let open: { indexes: readonly Expression[]; slice: boolean; operand: Expression } | undefined;
  for (const step of indirection) {
    if ("A_Indices" in step) {
      const { lidx, uidx, is_slice = false } = step.A_Indices;
      const bounds = [lidx, uidx].flatMap((bound) => lowerOptional(bound, lowering) ?? []);
      open = {
        operand: open?.operand ?? operand,
        indexes: [...(open?.indexes ?? []), ...bounds],
        slice: is_slice || open?.slice === true,
      };
      operand = { kind: "subscript", ...open };
    } else if ("String" in step) {
      open = undefined;
      operand = { kind: "field", operand, name: step.String.sval ?? "" };
    } else {
      // `(x).*` stands for columns of unknown number, as the star of a table that no scope holds does.
      return { kind: "star", qualifier: [""] };
    }
  }
  return operand;
}
