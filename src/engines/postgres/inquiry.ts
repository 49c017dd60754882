import type { Dialect } from "../../syntax/dialect.js";
import { createCatalog, type Catalog } from "./catalog.js";
import { createDeclaredTypeReader, type DeclaredTypeReader } from "./declared-types.js";
import type { Session } from "./session.js";
import { createTypeReader, type TypeReader } from "./types.js";

/** What the statements of one batch share. Nothing outlives the batch, so nothing goes stale. */
export interface Inquiry {
  readonly dialect: Dialect;
  readonly catalog: Catalog;
  readonly readType: TypeReader;
  readonly readDeclaredType: DeclaredTypeReader;
}

export function startInquiry(session: Session, dialect: Dialect): Inquiry {
  const catalog = createCatalog(session);
  const readType = createTypeReader(catalog);
  return {
    dialect,
    catalog,
    readType,
    readDeclaredType: createDeclaredTypeReader(session, catalog, readType),
  };
}
