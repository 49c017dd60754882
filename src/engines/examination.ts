export const abilityNames = [
  "parameters",
  "columns",
  "nullability",
  "deferredPrepare",
  "procedureCatalog",
  "routineSource",
  "scrollableCursors",
] as const;

export type Ability = (typeof abilityNames)[number];

/** What `doctor` reports about an open database. */
export interface Examination {
  /** Its name and version. */
  readonly server: string;
  /** ODBC only: the driver and its version. */
  readonly driver?: string;
  /** ODBC only: the dialect profile, and whether it has been run against a real server. */
  readonly profile?: { readonly name: string; readonly tested: boolean };
  /** What the driver itself can do. One that does not apply is left out. */
  readonly abilities: Readonly<Partial<Record<Ability, boolean>>>;
}
