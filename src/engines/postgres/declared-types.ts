import type { SqlType } from "../../analysis/sql-type.js";
import { batched } from "./batched.js";
import type { Catalog } from "./catalog.js";
import type { Session } from "./session.js";
import type { TypeReader } from "./types.js";

export interface DeclaredType {
  readonly type: SqlType;
  /** It has no length, since a cast to VARCHAR(5) would cut a longer value without a word. */
  readonly cast: string;
}

export type DeclaredTypeReader = (text: string) => Promise<DeclaredType | undefined>;

/** The only length that changes how a value arrives. */
const singleBit = /^\s*bit\s*(?:\(\s*1\s*\)\s*)?(?:$|\[|array)/i;

export function createDeclaredTypeReader(
  session: Session,
  catalog: Catalog,
  readType: TypeReader,
): DeclaredTypeReader {
  const findOid = batched(async (texts: readonly string[]) => {
    // One query for each name, since before version 16 a malformed one is an error rather than a null.
    const distinct = [...new Set(texts)];
    const found = await session.readEach("SELECT pg_catalog.to_regtype($1)::oid", distinct);
    const oids = new Map(distinct.map((text, index) => [text, found[index]]));
    return texts.map((text) => oids.get(text));
  });
  return async (text) => {
    const oid = await findOid(text);
    const row = oid === undefined ? undefined : await catalog.type(Number(oid));
    return row && { type: await readType(row.key, singleBit.test(text) ? 1 : -1), cast: row.cast };
  };
}
