import { diagnose, type Diagnostic } from "../diagnostics/diagnostic.js";
import type { SourceFile } from "../diagnostics/source.js";
import { declarationsOf, typeNamesOf, type Declaration } from "./declarations.js";
import { definitionOf } from "./definitions.js";
import { functionOf } from "./functions.js";
import { createWriter } from "./layout.js";
import { dataLiteral } from "./literals.js";
import { markerLine } from "./marker.js";
import { identifierOf } from "./names.js";
import type { EmitOptions } from "./options.js";
import { Scope } from "./scope.js";
import type { Signature } from "./signature.js";
import type { ModuleContext } from "./sql-text.js";
import { targetOf } from "./targets.js";

export { modulePaths } from "./module-paths.js";

export interface OutputFile {
  /** Relative to the output folder. */
  readonly path: string;
  readonly text: string;
}

export type EmittedModule = OutputFile;

export interface ModuleInput {
  readonly path: string;
  readonly source: SourceFile;
  readonly signatures: readonly Signature[];
}

function declarationText({ name, members, tuple }: Declaration): string {
  if (tuple === true) return `export type ${name} = [${members.join(", ")}];`;
  const writer = createWriter();
  writer.write(`export interface ${name} `).inlineBlock(() => {
    for (const member of members) writer.writeLine(`${member};`);
  });
  return writer.toString();
}

function collision({ query }: Signature, name: string, hint: string): Diagnostic {
  return diagnose(
    { code: "name-collision", message: `an earlier query in this file also exports \`${name}\``, hint },
    query.source,
    query.nameSpan,
  );
}

/** The TypeScript for one query file. */
export function emitModule(
  { path, source, signatures }: ModuleInput,
  options: EmitOptions,
): { readonly module: EmittedModule | undefined; readonly diagnostics: Diagnostic[] } {
  const scope = new Scope(
    path,
    options.importExtension,
    signatures.flatMap((signature) => [signature.functionName, ...typeNamesOf(signature)]),
  );
  const preamble: string[] = [];
  let tag: string | undefined;
  const declareTag = (): string => {
    const { numbered, maxValues } = targetOf(options);
    const name = scope.declare("sql");
    preamble.push(
      `const ${name} = ${scope.runtime("dynamic/template", "sqlTag")}(${dataLiteral({ numbered, maxValues })});`,
    );
    return name;
  };
  const context: ModuleContext = { scope, options, tag: () => (tag ??= declareTag()) };

  const diagnostics: Diagnostic[] = [];
  const functions = new Set<string>();
  const interfaces = new Map<string, string>();
  const blocks = signatures.flatMap((signature) => {
    if (functions.has(signature.functionName)) {
      diagnostics.push(collision(signature, signature.functionName, "rename one of the queries"));
      return [];
    }
    functions.add(signature.functionName);
    const types = declarationsOf(signature, context).flatMap((declaration) => {
      const text = declarationText(declaration);
      const earlier = interfaces.get(declaration.name);
      if (earlier === undefined) interfaces.set(declaration.name, text);
      else if (earlier !== text) {
        diagnostics.push(
          collision(
            signature,
            declaration.name,
            "queries that share a row type need the same columns, types and nullability; otherwise rename one",
          ),
        );
      }
      return earlier === undefined ? [text] : [];
    });
    const definition = scope.declare(`${identifierOf(signature.query.name)}Query`);
    return [
      ...types,
      `export const ${definition} = ${definitionOf(signature, context)};`,
      functionOf(signature, definition, context).join("\n"),
    ];
  });
  if (diagnostics.length > 0) return { module: undefined, diagnostics };
  const imports = blocks.length === 0 ? "export {};" : scope.importLines().join("\n");
  return {
    module: { path, text: `${[markerLine(source.path), imports, ...preamble, ...blocks].join("\n\n")}\n` },
    diagnostics,
  };
}
