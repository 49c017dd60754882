import { isKeyword, unquoteIdentifier } from "../../syntax/lexer.js";
import type { CursorDeclaration, Declaration, Tokens, VariableDeclaration } from "./grammar/steps.js";
import { bind, keyIn, variableNamed, type Frame, type Scope, type Select, type Variable } from "./scope.js";
import { nameKey, tokensOf } from "./tokens.js";

function isCursorType(type: Tokens, scope: Scope): boolean {
  const anchor = type[1]?.text === "%" ? variableNamed(scope, type[0]) : undefined;
  if (anchor !== undefined) return anchor.isCursor && isKeyword(type[2], "TYPE");
  return isKeyword(type.at(-1), "REFCURSOR", "SYS_REFCURSOR", "CURSOR");
}

export function variableFrom(declaration: VariableDeclaration | CursorDeclaration, scope: Scope): Variable {
  const { name } = declaration;
  const common = { id: `${scope.frame.id}/${name.start}`, name: unquoteIdentifier(name), scope, rows: [] };
  return declaration.kind === "cursor"
    ? { kind: "variable", ...common, type: [], isCursor: true, cursor: declaration }
    : {
        kind: "variable",
        ...common,
        type: declaration.type,
        isCursor: isCursorType(declaration.type, scope),
      };
}

export function declare(outer: Scope, declarations: readonly Declaration[], label?: string): Scope {
  const home = { scope: outer };
  for (const declaration of declarations) {
    const { scope } = home;
    let binding;
    if (declaration.kind === "alias") binding = variableNamed(scope, declaration.target);
    else if (declaration.kind === "warning") binding = declaration;
    else if (declaration.kind === "routine") binding = { kind: declaration.kind, declaration, home };
    else binding = variableFrom(declaration, scope);
    if (binding !== undefined) home.scope = bind(scope, keyIn(scope, declaration.name), binding, label);
  }
  return home.scope;
}

/** The scope in which a routine's body starts, and one variable for each of its parameters. */
export function declareParameters(frame: Frame): { scope: Scope; parameters: Variable[] } {
  const { routine, dialect } = frame;
  const label = nameKey(routine.name, dialect);
  let scope: Scope = { frame };
  const add = (name: string, type: string, isCursor: boolean, id: string): Variable => {
    const variable: Variable = {
      kind: "variable",
      id,
      name,
      type: tokensOf(type, dialect),
      isCursor,
      scope: { frame },
      rows: [],
    };
    const key = nameKey(name, dialect);
    scope = bind(scope, dialect.blocks === "tsql" ? `@${key}` : key, variable, label);
    return variable;
  };
  if (dialect.name === "postgres") {
    add("found", "boolean", false, "found");
    for (const name of ["sqlstate", "sqlerrm"]) add(name, "text", false, name);
  }
  const parameters = routine.parameters.map(({ name, type, cursor = false }, at) => {
    const variable = add(name, type, cursor, `${frame.id}/$${at}`);
    if (dialect.name === "postgres") scope = bind(scope, `$${at + 1}`, variable);
    return variable;
  });
  return { scope, parameters };
}

/** The query of a cursor that was declared with one, seeing the cursor's own parameters. */
export function boundQuery({ cursor, scope }: Variable): Select | undefined {
  return (
    cursor && { tokens: cursor.query, scope: declare(scope, cursor.parameters, keyIn(scope, cursor.name)) }
  );
}
