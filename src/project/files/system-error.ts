import { getSystemErrorMap } from "node:util";

/** The system's own words for a failed file operation, without the absolute path that Node adds. */
export function reasonOf(error: unknown): string {
  const { errno = 0, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno)?.[1] ?? message;
}
