import type { ConfigSettings, Settings } from "../config/settings.js";

/** A config for `init` to write, with what the user should know about it. */
export interface Conversion {
  /** The other tool's config, relative to the working folder. */
  readonly from?: string;
  readonly settings: ConfigSettings;
  readonly notes: readonly string[];
}

/** Queries that another tool accepted must not start to fail for style. */
export const lenientLint: NonNullable<Settings["lint"]> = {
  rules: { "missing-where": "warning", "null-comparison": "warning" },
};

export type Fields = Readonly<Record<string, unknown>>;

export function fieldsOf(value: unknown): Fields {
  return typeof value === "object" && value !== null ? (value as Fields) : {};
}

export function itemsOf(value: unknown): Fields[] {
  return Array.isArray(value) ? value.map(fieldsOf) : [];
}

export function textOf(value: unknown): string | undefined {
  return typeof value === "number" || (typeof value === "string" && value !== "") ? String(value) : undefined;
}
