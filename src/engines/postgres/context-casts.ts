import type { SqlType } from "../../analysis/sql-type.js";
import { analysisInput } from "../refine-shape.js";
import type { StatementRequest } from "../statement.js";
import type { Inquiry } from "./inquiry.js";
import { prepare, type Casts, type Preparation } from "./prepare.js";
import { failed } from "./session.js";

/** A parameter without a type, or one taken for text, ends in one of these: no operator, two of them, a mismatch. */
const typeErrors = ["42P18", "42P08", "42725", "42804", "42883"];

/** How to write a type's name, whose first alias has its schema unless it is built in. */
function typeText(type: SqlType): string {
  if (type.kind === "array" && type.name.endsWith("[]")) return `${typeText(type.element)}[]`;
  const [qualified = ""] = type.aliases ?? [];
  if (!qualified.endsWith(`.${type.name}`) || qualified.startsWith("pg_catalog.")) return type.name;
  const quoted = (name: string): string => `"${name.replaceAll('"', '""')}"`;
  return `${quoted(qualified.slice(0, -type.name.length - 1))}.${quoted(type.name)}`;
}

/** Describes the statement. Where the server cannot type a parameter and its context can, it is sent with a cast. */
export async function prepareInContext(
  inquiry: Inquiry,
  request: StatementRequest,
  declared: Casts,
): Promise<Preparation> {
  const first = await prepare(inquiry.catalog, request, declared);
  const isRefused = failed(first.reply) && typeErrors.includes(first.reply.code);
  if (request.parameters.length === declared.size || (!isRefused && first.untyped.length === 0)) return first;

  const analysis = await inquiry.analyse(analysisInput(request));
  const found = await Promise.all(
    (analysis?.parameters ?? []).map(async ({ type }, index): Promise<[number, string][]> => {
      const isWanted = type !== undefined && (isRefused || first.untyped.includes(index));
      const cast = isWanted ? (await inquiry.readDeclaredType(typeText(type)))?.cast : undefined;
      return cast === undefined ? [] : [[index, cast]];
    }),
  );
  if (found.flat().length === 0) return first;
  const second = await prepare(inquiry.catalog, request, new Map([...found.flat(), ...declared]));
  return failed(second.reply) ? first : second;
}
