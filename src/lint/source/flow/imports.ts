import { ts } from "ts-morph";
import { fixedName, hasModifier, literalText, perNode } from "../code/nodes.js";
import { outlineOf, requiredModule } from "../code/outline.js";
import { declarationOf, lookUp } from "../code/scopes.js";
import { driverOf } from "../drivers.js";
import { evaluate } from "./evaluate.js";
import { type Frame, remember } from "./frame.js";
import { memberOf } from "./members.js";
import { typedAt } from "./types.js";
import { constant, nothing, union, untyped, type Value } from "./value.js";
import { declaredValue } from "./variables.js";

function packageName(specifier: string): string | undefined {
  return specifier.startsWith(".") ? undefined : /^(?:@[^/]+\/)?[^/]+/.exec(specifier)?.[0];
}

/** What `require` gives for a module, and `import * as`. */
export function importModule(specifier: string, at: ts.Node, frame: Frame): Value {
  if (/\.(?:json|sql)(?:\?\w+)?$/.test(specifier)) return constant;
  const file = frame.run.workspace.imported(specifier, at.getSourceFile());
  if (file === undefined) return typedAt(at, frame, { library: packageName(specifier) });
  return union([[{ kind: "module", file }], wholeExport(file, frame)]);
}

/** What `module.exports =` or `export =` gives. */
function wholeExport(file: ts.SourceFile, { run }: Frame): Value {
  const assigned = file.statements.filter(ts.isExportAssignment).filter((each) => each.isExportEquals);
  const nodes = [
    ...(outlineOf(file).commonExports.get("") ?? []),
    ...assigned.map((each) => each.expression),
  ];
  return union(nodes.map((node) => evaluate(node, run.top)));
}

function specifierOf(node: ts.Node): string | undefined {
  const statement = ts.findAncestor(node, (each) => ts.isSourceFile(each.parent ?? each));
  if (statement === undefined) return undefined;
  if (ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement))
    return literalText(statement.moduleSpecifier);
  const isRequire =
    ts.isImportEqualsDeclaration(statement) && ts.isExternalModuleReference(statement.moduleReference);
  return isRequire ? literalText(statement.moduleReference.expression) : undefined;
}

/** The value of a name that an import declares, or that an export passes on. */
export function importedValue(node: ts.NamedDeclaration, frame: Frame): Value {
  const specifier = specifierOf(node);
  if (specifier === undefined) return untyped(node);
  const place = node.name ?? node;
  const module = importModule(specifier, place, frame);
  const name = ts.isImportOrExportSpecifier(node) ? fixedName(node.propertyName ?? node.name) : undefined;
  const [first] = module;
  if (first?.kind === "unknown") return [{ ...first, member: name }];
  if (first?.kind !== "module") return module;
  if (ts.isImportClause(node)) return exportOf(first.file, "default", place, frame);
  return name === undefined ? module : memberOf(module, name, place, frame);
}

/** Each export of a file by its name, and under `*` the files whose exports it passes on. */
const exportsOf = perNode((file: ts.SourceFile) => {
  const named = new Map<string, ts.Node>();
  const stars: string[] = [];
  for (const statement of file.statements) {
    if (ts.isExportDeclaration(statement)) {
      const clause = statement.exportClause;
      if (clause === undefined) stars.push(literalText(statement.moduleSpecifier) ?? "");
      else
        for (const each of ts.isNamedExports(clause) ? clause.elements : [clause])
          named.set(each.name.text, each);
    } else if (ts.isExportAssignment(statement)) {
      if (!statement.isExportEquals) named.set("default", statement.expression);
    } else if (hasModifier(statement, ts.ModifierFlags.Default)) {
      named.set("default", statement);
    } else if (ts.isExpressionStatement(statement) && ts.isCallExpression(statement.expression)) {
      // `__exportStar(require("./x"), exports)` is the compiled form of `export *`.
      const [source, target] = statement.expression.arguments;
      const required = source && fixedName(target) === "exports" ? requiredModule(source) : undefined;
      if (required !== undefined) stars.push(required);
    }
  }
  return { named, stars };
});

function ownExport(file: ts.SourceFile, name: string, top: Frame): Value | undefined {
  const node = exportsOf(file).named.get(name);
  if (node === undefined) {
    const declaration = lookUp(name, file);
    if (declaration && hasModifier(declaration, ts.ModifierFlags.Export))
      return declaredValue(declaration, top);
    const assigned = outlineOf(file).commonExports.get(name);
    return assigned && union(assigned.map((each) => evaluate(each, top)));
  }
  if (ts.isFunctionDeclaration(node) || ts.isClassDeclaration(node)) return declaredValue(node, top);
  if (!ts.isExportSpecifier(node) && !ts.isNamespaceExport(node)) return evaluate(node, top);
  if (specifierOf(node) !== undefined) return remember(node, top, () => importedValue(node, top));
  const local = ts.isExportSpecifier(node) ? lookUp((node.propertyName ?? node.name).text, file) : undefined;
  return local && declaredValue(local, top);
}

export function exportOf(start: ts.SourceFile, name: string, at: ts.Node, frame: Frame): Value {
  const { top, workspace } = frame.run;
  const files = new Set([start]);
  for (const file of files) {
    const value = ownExport(file, name, top);
    if (value) return value;
    for (const specifier of name === "default" ? [] : exportsOf(file).stars) {
      const next = workspace.imported(specifier, file);
      if (next) files.add(next);
    }
  }
  const whole = wholeExport(start, frame);
  if (name === "default" && outlineOf(start).commonExports.size + whole.length > 0) {
    return [{ kind: "module", file: start }, ...whole];
  }
  // The properties of `module.exports` are read from that value itself.
  return whole.length > 0 ? nothing : typedAt(at, frame, { member: name });
}

/** The driver that an annotation such as `pg.Pool` names, whether or not it is installed. */
export function libraryOfType(type: ts.TypeNode | undefined): string | undefined {
  if (type && ts.isUnionTypeNode(type)) return type.types.map(libraryOfType).find(Boolean);
  let specifier: string | undefined;
  if (type && ts.isImportTypeNode(type) && ts.isLiteralTypeNode(type.argument)) {
    specifier = literalText(type.argument.literal);
  } else if (type && ts.isTypeReferenceNode(type)) {
    let name = type.typeName;
    while (ts.isQualifiedName(name)) name = name.left;
    const declaration = declarationOf(name);
    specifier = declaration && specifierOf(declaration);
  }
  const library = packageName(specifier ?? ".");
  return driverOf(library) && library;
}
