import { createAnalyser } from "../../analysis/analyser.js";
import type { Analysis, AnalysisInput } from "../../analysis/analysis.js";
import type { Dialect } from "../../syntax/dialect.js";
import { createAnalyserCatalog } from "./analyser-catalog.js";
import { batched } from "./batched.js";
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
  readonly analyse: (input: AnalysisInput) => Promise<Analysis | undefined>;
}

export function startInquiry(session: Session, dialect: Dialect): Inquiry {
  const catalog = createCatalog(session);
  const readType = createTypeReader(catalog);
  const readDeclaredType = createDeclaredTypeReader(session, catalog, readType);
  const analyser = createAnalyser(
    dialect,
    createAnalyserCatalog(session, catalog, readType, readDeclaredType),
  );
  const analyse = batched((inputs: readonly AnalysisInput[]) => analyser.analyse(inputs));
  return { dialect, catalog, readType, readDeclaredType, analyse };
}
