import { randomBytes } from "node:crypto";

export interface TestDatabase {
  readonly name: string;
  readonly url: string;
  drop(): Promise<void>;
}

/** An SQL identifier that no other test uses. */
export function uniqueName(): string {
  return `sqlwright_${randomBytes(6).toString("hex")}`;
}

export function withDatabase(serverUrl: string, database: string): string {
  const url = new URL(serverUrl);
  url.pathname = `/${database}`;
  return url.href;
}
