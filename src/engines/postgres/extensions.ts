import type { Extensions } from "@electric-sql/pglite";

/** Searched for in the raw text, so that one created inside a DO block counts. A spare one does no harm. */
const creation = /\bcreate\s+extension\s+(?:if\s+not\s+exists\s+)?"?([\w-]+)/gi;

/** Further bundles that an extension needs, or that hold it under another name. */
const companions = new Map([
  ["earthdistance", "cube"],
  ["autoinc", "moddatetime"],
  ["insert_username", "moddatetime"],
  ["refint", "moddatetime"],
]);

/** PGlite's bundles for the extensions that the scripts create. One that it lacks fails later, at its statement. */
export async function bundledExtensions(scripts: readonly string[]): Promise<Extensions> {
  const names = scripts
    .flatMap((script) => [...script.matchAll(creation)])
    .map(([, name = ""]) => name.toLowerCase().replaceAll("-", "_"))
    .flatMap((name) => [companions.get(name) ?? name, name]);
  const extensions: Extensions = {};
  for (const name of new Set(names)) {
    const bundle = (await import(`@electric-sql/pglite/contrib/${name}`).catch(() => ({}))) as Extensions;
    const extension = Object.hasOwn(bundle, name) ? bundle[name] : undefined;
    if (extension !== undefined) extensions[name] = extension;
  }
  return extensions;
}
