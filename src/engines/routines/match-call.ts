import type { Dialect } from "../../syntax/dialect.js";
import type { Problem } from "../statement.js";
import type { WrittenCall } from "./read-call.js";
import type { RoutineParameter, Signature } from "./routine.js";
import { nameKey } from "./tokens.js";

export interface Match<R extends Signature = Signature> {
  readonly routine: R;
  /** For each written argument, the routine's parameter. */
  readonly targets: readonly R["parameters"][number][];
}

/** A string says why the number or the names of the arguments rule the routine out. */
function align<R extends Signature>(routine: R, call: WrittenCall, dialect: Dialect): Match<R> | string {
  const declared = routine.parameters.filter((one) => one.unwritten !== true);
  const variadic = declared.find((one) => one.variadic);
  const targets: RoutineParameter[] = [];
  for (const [at, { name }] of call.arguments.entries()) {
    const target =
      name === undefined
        ? (declared[at] ?? variadic)
        : declared.find((one) => nameKey(one.name, dialect) === nameKey(name, dialect));
    if (target === undefined) {
      return name === undefined
        ? `takes ${declared.length} argument(s), but the call gives ${call.arguments.length}`
        : `has no parameter \`${name}\``;
    }
    if (target !== variadic && targets.includes(target)) return `is given \`${target.name}\` twice`;
    targets.push(target);
  }
  const missing = declared.find((one) => !targets.includes(one) && one.optional !== true);
  if (missing === undefined) return { routine, targets };
  return `needs an argument for ${missing.name === "" ? `parameter ${declared.indexOf(missing) + 1}` : `\`${missing.name}\``}`;
}

/** The overloads that the number and the names of the arguments allow, in the order given. */
export function matchCall<R extends Signature>(
  call: WrittenCall,
  routines: readonly R[],
  dialect: Dialect,
): Match<R>[] {
  return routines
    .map((routine) => align(routine, call, dialect))
    .filter((match) => typeof match !== "string");
}

export function signatureText({ name, parameters }: Signature): string {
  const written = parameters.map((one) =>
    [one.direction.toUpperCase(), one.name, one.type, one.optional ? "DEFAULT …" : ""]
      .filter(Boolean)
      .join(" "),
  );
  return `${name}(${written.join(", ")})`;
}

/**
 * The one routine that a call means, for a server that does not choose among overloads when it prepares.
 * `fits` ranks overloads of one length, as by the types that `@param` declares: the highest wins.
 */
export function chooseRoutine<R extends Signature>(
  call: WrittenCall,
  routines: readonly R[],
  dialect: Dialect,
  fits: (match: Match<R>) => number = () => 0,
): Match<R> | Problem {
  const span = call.nameSpan;
  const [only] = routines;
  if (only === undefined) {
    const hint = "check its name and schema, and that this user may see it";
    return { code: "sql-error", message: `there is no routine \`${call.name}\``, hint, span };
  }
  const matches = matchCall(call, routines, dialect);
  const most = Math.max(...matches.map(fits));
  const [best, ...others] = matches.filter((match) => fits(match) === most);
  if (best === undefined) {
    const why = routines.length === 1 ? align(only, call, dialect) : undefined;
    const message = `\`${call.name}\` ${typeof why === "string" ? why : "has no overload that takes these arguments"}`;
    return { code: "sql-error", message, hint: `call ${routines.map(signatureText).join(" or ")}`, span };
  }
  if (others.length === 0) return best;
  return {
    code: "unclear-call",
    message: `this call fits ${[best, ...others].map(({ routine }) => signatureText(routine)).join(" and ")}`,
    hint: "name the arguments, or give each parameter its type with `@param`",
    span,
  };
}
