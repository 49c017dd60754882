export const dialectNames = [
  "postgres",
  "mysql",
  "sqlite",
  "db2",
  "oracle",
  "sqlserver",
  "cubrid",
  "standard",
] as const;

export type DialectName = (typeof dialectNames)[number];
