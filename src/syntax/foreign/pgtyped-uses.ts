import type { MarkerUse } from "../marker-uses.js";
import { spanOf } from "../problem.js";
import type { Expansion } from "./pgtyped-header.js";

/** pgtyped's reading of markers: only `@param` makes an array, and a value is optional unless it has `!`. */
export function withPgtypedRules(
  uses: readonly MarkerUse[],
  expansions: ReadonlyMap<string, Expansion>,
): MarkerUse[] {
  const required = new Set(uses.filter(({ mark }) => mark === "required").map(({ name }) => name));
  return uses.map((use): MarkerUse => {
    const expansion = expansions.get(use.name ?? "");
    if (expansion === undefined)
      return { ...use, list: undefined, mark: required.has(use.name) ? use.mark : "optional" };
    const { many, members } = expansion;
    const list = members === undefined ? (use.list ?? use.bareList) : undefined;
    const spread = {
      span: spanOf(use.token),
      negated: false,
      tuple: members?.map(({ name }) => name),
      spread: { many, members },
    };
    return { ...use, list: list ?? spread, mark: "required" };
  });
}
