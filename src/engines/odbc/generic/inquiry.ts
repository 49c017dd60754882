import { createAnalyser } from "../../../analysis/analyser.js";
import type { Analysis, AnalysisInput } from "../../../analysis/analysis.js";
import { batched } from "../../postgres/batched.js";
import { createCatalog, type GenericCatalog } from "./catalog.js";
import type { Site } from "./site.js";

/** What the statements of one batch share. Nothing outlives the batch, so nothing goes stale. */
export interface Inquiry {
  readonly site: Site;
  readonly catalog: GenericCatalog;
  readonly analyse: (input: AnalysisInput) => Promise<Analysis | undefined>;
}

export function startInquiry(site: Site): Inquiry {
  const catalog = createCatalog(site);
  const analyser = createAnalyser(site.dialect, catalog);
  return { site, catalog, analyse: batched((inputs) => analyser.analyse(inputs)) };
}
