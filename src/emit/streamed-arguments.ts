import type { DescribedParameter, Description } from "../engines/description.js";
import type { EmitOptions } from "./options.js";
import { targetOf } from "./targets.js";
import { overrideFor } from "./value-types.js";

/** Binary and long text also take a stream where they are written. A synchronous function cannot wait for one. */
export function streamKind(
  parameter: DescribedParameter,
  { statements }: Description,
  options: EmitOptions,
): "text" | "binary" | undefined {
  const { type, direction } = parameter;
  if (direction !== "in" || targetOf(options).synchronous || overrideFor(parameter, options) !== undefined)
    return undefined;
  if (type.kind === "binary") return "binary";
  const writes = statements.some(({ kind }) => kind !== "select" && kind !== "delete");
  return type.kind === "text" && type.large === true && writes ? "text" : undefined;
}
