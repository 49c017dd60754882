import { isKeyword, type Token } from "../../syntax/lexer.js";
import { assign } from "./cursors.js";
import { boundQuery, declare, variableFrom } from "./declare.js";
import type { Block, Loop, Step } from "./grammar/steps.js";
import type { Inference } from "./inference.js";
import { doubted, joinPaths, mostSent, type Path } from "./paths.js";
import { bind, keyIn, variableNamed, type Scope } from "./scope.js";
import { runStatement } from "./statements.js";
import { findOutside, tokensOf } from "./tokens.js";

/** The paths that leave a piece of code, by how: `next`, `return`, `raise`, or a jump and its label. */
export class Exits {
  private readonly paths = new Map<string, Path[]>();

  add(how: string, paths: readonly Path[]): this {
    if (paths.length > 0) this.paths.set(how, joinPaths([...(this.paths.get(how) ?? []), ...paths]));
    return this;
  }

  addAll(other: Exits): this {
    for (const [how, paths] of other.paths) this.add(how, paths);
    return this;
  }

  take(...hows: readonly string[]): Path[] {
    const taken = hows.flatMap((how) => this.paths.get(how) ?? []);
    for (const how of hows) this.paths.delete(how);
    return joinPaths(taken);
  }

  takeRest(): Path[] {
    return this.take(...this.paths.keys());
  }
}

export interface Place {
  readonly inference: Inference;
  readonly scope: Scope;
  /** A handler encloses it, so the paths on which a statement fails are wanted. */
  readonly guarded: boolean;
  /** A CONTINUE handler for errors encloses it. */
  readonly resumes: boolean;
  /** A branch, a loop or a handler encloses it. */
  readonly conditional?: true;
}

function jump(kind: string, label: Token | undefined, { scope }: Place): string {
  return `${kind} ${label === undefined ? "" : keyIn(scope, label)}`;
}

async function walkSteps(steps: readonly Step[], paths: readonly Path[], place: Place): Promise<Exits> {
  const exits = new Exits().add("next", paths);
  for (const step of steps) {
    const arriving =
      step.kind === "label" ? exits.take("next", jump("goto", step.label, place)) : exits.take("next");
    if (arriving.length > 0) exits.addAll(await walkStep(step, arriving, place));
  }
  return exits;
}

async function walkStep(step: Step, paths: readonly Path[], place: Place): Promise<Exits> {
  const exits = new Exits();
  switch (step.kind) {
    case "statement":
      return (await runStatement(step.tokens, paths, place)).add("raise", place.guarded ? paths : []);
    case "block":
      return walkBlock(step, paths, place);
    case "loop":
      return walkLoop(step, paths, place);
    case "branch":
      for (const arm of step.arms) exits.addAll(await walkSteps(arm, paths, { ...place, conditional: true }));
      return exits;
    case "label":
      return exits.add("next", paths);
    case "leave":
    case "iterate":
    case "goto":
      return exits.add(jump(step.kind, step.label, place), paths);
  }
}

export async function walkBlock(block: Block, entering: readonly Path[], outer: Place): Promise<Exits> {
  const scope = declare(outer.scope, block.declarations, block.label && keyIn(outer.scope, block.label));
  const place = { ...outer, scope };
  let paths = entering;
  for (const declaration of block.declarations) {
    const variable = variableNamed(scope, declaration.name);
    if (declaration.kind === "variable" && declaration.initial && variable?.isCursor)
      paths = await assign(variable, declaration.initial, paths, place);
  }
  const handling: Place = { ...place, conditional: true };
  const leaving = block.handlers.filter(({ resumes }) => !resumes);
  const resuming = block.handlers.filter(({ resumes }) => resumes);
  for (const { steps } of resuming) {
    const handled = (await walkSteps(steps, paths, handling)).take("next", "return");
    const doubt = "a CONTINUE handler returns a set each time that it runs";
    if (mostSent(handled) > mostSent(paths)) paths = paths.map((path) => doubted(path, doubt));
  }
  const exits = await walkSteps(block.steps, paths, {
    ...place,
    guarded: outer.guarded || leaving.length > 0,
    resumes: outer.resumes || resuming.some(({ catchesErrors }) => catchesErrors),
  });
  const raised = leaving.length === 0 ? [] : exits.take("raise");
  const failed = raised.map((path) => ({ ...path, failed: true, handled: true }));
  for (const { steps } of leaving) exits.addAll(await walkSteps(steps, failed, handling));
  exits.add("raise", raised);
  return block.label === undefined ? exits : exits.add("next", exits.take(jump("leave", block.label, place)));
}

/** A FOR declares its counter or record, except that PL/pgSQL fills a record that was declared before. */
function loopScope({ each }: Loop, scope: Scope): Scope {
  if (each === undefined) return scope;
  const { name, over } = each;
  const isDot = (at: number): boolean => over[at]?.text === ".";
  const counts = findOutside(over, (_, at) => isDot(at) && isDot(at + 1)) !== -1;
  const cursor = variableNamed(scope, over[0]);
  const query = isKeyword(over[0], "EXECUTE") ? undefined : { tokens: over, scope };
  if (!counts && !cursor?.cursor && scope.frame.dialect.name === "postgres") {
    variableNamed(scope, name)?.rows.push(query);
    return scope;
  }
  const counter = scope.frame.dialect.name === "mysql" ? "bigint" : "integer";
  const type = counts ? tokensOf(counter, scope.frame.dialect) : [];
  const variable = variableFrom({ kind: "variable", name, type }, scope);
  if (!counts) variable.rows.push(cursor?.cursor ? boundQuery(cursor) : query);
  return bind(scope, keyIn(scope, name), variable);
}

async function walkLoop(loop: Loop, paths: readonly Path[], outer: Place): Promise<Exits> {
  const place: Place = { ...outer, scope: loopScope(loop, outer.scope), conditional: true };
  const own = (kind: string): string[] => [
    ...new Set([jump(kind, undefined, place), jump(kind, loop.label, place)]),
  ];
  const exits = await walkSteps(loop.steps, paths, place);
  let again = exits.take("next", ...own("iterate"));
  const sends = mostSent(again) > mostSent(paths);
  // A second round shows what the first leaves behind in cursors.
  if (!sends && again.some((path) => !paths.includes(path))) {
    exits.addAll(await walkSteps(loop.steps, again, place));
    again = [...again, ...exits.take("next", ...own("iterate"))];
  }
  const ended = [...exits.take(...own("leave")), ...(loop.tests === "before" ? paths : [])];
  if (!sends) return exits.add("next", [...ended, ...(loop.tests === "never" ? [] : again)]);
  const doubt = "it returns a set from inside a loop, so their number depends on the data";
  return exits.add(
    "next",
    [...ended, ...again].map((path) => doubted(path, doubt)),
  );
}
