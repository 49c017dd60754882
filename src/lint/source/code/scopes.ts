import { ts } from "ts-morph";
import { addTo, isFunction, Kind, perNode, walk } from "./nodes.js";

type Scope = Map<string, ts.NamedDeclaration>;

function declare(scope: Scope, declaration: ts.NamedDeclaration): void {
  const { name } = declaration;
  if (name === undefined) return;
  if (ts.isObjectBindingPattern(name) || ts.isArrayBindingPattern(name)) {
    for (const element of name.elements) if (ts.isBindingElement(element)) declare(scope, element);
  } else if (ts.isIdentifier(name)) {
    // Of a function's overloads, the last has the body.
    if (!scope.has(name.text) || ts.isFunctionDeclaration(declaration)) scope.set(name.text, declaration);
  }
}

function isBlockScoped(list: ts.VariableDeclarationList): boolean {
  return (list.flags & ts.NodeFlags.BlockScoped) !== 0;
}

function declareImports(scope: Scope, clause: ts.ImportClause): void {
  declare(scope, clause);
  const bindings = clause.namedBindings;
  if (bindings === undefined) return;
  for (const each of ts.isNamespaceImport(bindings) ? [bindings] : bindings.elements) declare(scope, each);
}

function declareStatement(scope: Scope, node: ts.Node): void {
  const list = ts.isVariableStatement(node) ? node.declarationList : node;
  if (ts.isVariableDeclarationList(list)) {
    if (isBlockScoped(list)) for (const each of list.declarations) declare(scope, each);
  } else if (ts.isImportDeclaration(node)) {
    if (node.importClause) declareImports(scope, node.importClause);
  } else if (
    ts.isFunctionDeclaration(node) ||
    ts.isClassDeclaration(node) ||
    ts.isEnumDeclaration(node) ||
    ts.isModuleDeclaration(node) ||
    ts.isImportEqualsDeclaration(node)
  ) {
    declare(scope, node);
  }
}

function hoistVars(scope: Scope, body: ts.Node): void {
  walk(body, (node) => {
    if (ts.isVariableDeclarationList(node) && !isBlockScoped(node)) {
      for (const each of node.declarations) declare(scope, each);
    }
    return node === body || !(isFunction(node) || ts.isExpression(node) || ts.isModuleBlock(node));
  });
}

const scopeOf = perNode((node: ts.Node): Scope => {
  const scope: Scope = new Map();
  if (isFunction(node)) {
    for (const parameter of node.parameters) declare(scope, parameter);
    if (node.body && ts.isBlock(node.body)) hoistVars(scope, node.body);
    if (ts.isFunctionExpression(node)) declare(scope, node);
  } else if (ts.isClassExpression(node)) {
    declare(scope, node);
  } else if (ts.isCatchClause(node)) {
    if (node.variableDeclaration) declare(scope, node.variableDeclaration);
  } else if (ts.isCaseBlock(node)) {
    for (const each of node.clauses.flatMap((clause) => clause.statements)) declareStatement(scope, each);
  } else {
    ts.forEachChild(node, (child) => declareStatement(scope, child));
    if (ts.isSourceFile(node) || ts.isModuleBlock(node)) hoistVars(scope, node);
  }
  return scope;
});

const scopeKinds = new Set([
  Kind.SourceFile,
  Kind.ModuleBlock,
  Kind.Block,
  Kind.CaseBlock,
  Kind.CatchClause,
  Kind.ClassExpression,
  Kind.ForStatement,
  Kind.ForInStatement,
  Kind.ForOfStatement,
]);

/** What `name` means at `place`, by the rules of lexical scope alone. */
export function lookUp(name: string, place: ts.Node): ts.NamedDeclaration | undefined {
  for (let node: ts.Node | undefined = place; node; node = node.parent) {
    const found = scopeKinds.has(node.kind) || isFunction(node) ? scopeOf(node).get(name) : undefined;
    if (found) return found;
  }
  return undefined;
}

export function declarationOf(identifier: ts.Identifier): ts.NamedDeclaration | undefined {
  return lookUp(identifier.text, identifier);
}

function isReference(identifier: ts.Identifier): boolean {
  const parent = identifier.parent as ts.Node & { name?: ts.Node; propertyName?: ts.Node };
  if (ts.isShorthandPropertyAssignment(parent)) return true;
  if (ts.isExportSpecifier(parent)) return (parent.propertyName ?? parent.name) === identifier;
  // `var x = 1` may be a second declaration of `x`, and is then an assignment.
  if (ts.isVariableDeclaration(parent)) return declarationOf(identifier)?.name !== identifier;
  return parent.name !== identifier && parent.propertyName !== identifier;
}

const namesIn = perNode((file: ts.SourceFile) => {
  const names = new Map<string, ts.Identifier[]>();
  walk(file, (node) => {
    if (node.kind === Kind.Identifier || node.kind === Kind.PrivateIdentifier) {
      addTo(names, (node as ts.Identifier).text, node as ts.Identifier);
    }
    return node.kind !== Kind.TypeReference && node.kind !== Kind.TypeQuery;
  });
  return names;
});

/** Every identifier of this spelling in the file, whatever it stands for. */
export function identifiersNamed(name: string, file: ts.SourceFile): readonly ts.Identifier[] {
  return namesIn(file).get(name) ?? [];
}

const byDeclaration = perNode((identifiers: readonly ts.Identifier[]) => {
  const groups = new Map<ts.Node | undefined, ts.Identifier[]>();
  for (const each of identifiers) if (isReference(each)) addTo(groups, declarationOf(each), each);
  return groups;
});

/** The uses of a declared name, in source order. */
export function referencesTo(declaration: ts.NamedDeclaration): readonly ts.Identifier[] {
  const { name } = declaration;
  if (name === undefined || !ts.isIdentifier(name)) return [];
  return byDeclaration(identifiersNamed(name.text, name.getSourceFile())).get(declaration) ?? [];
}
