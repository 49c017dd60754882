import { fileURLToPath } from "node:url";

export const repositoryRoot = fileURLToPath(new URL("../..", import.meta.url));

/** A variable that the global set-up leaves for the tests. */
export function fromSetup(name: string): string {
  const value = process.env[name];
  if (!value) throw new Error(`${name} is not set. Run the tests with \`npm test\`.`);
  return value;
}

/** This run's temporary folder. It is removed when the run ends. */
export function runDirectory(): string {
  return fromSetup("SQLWRIGHT_TEST_DIR");
}
