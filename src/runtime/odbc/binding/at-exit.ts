import { SQLCancel } from "./functions.js";
import type { Handle } from "./handle.js";
import { process } from "./node.js";

/** The statements that threads are working on, where the driver can cancel them. */
const running = new Set<Handle>();
let listening = false;

/** Node waits for its threads before it exits, so a long statement would hold up `process.exit`. */
function cancelAll(): void {
  for (const statement of running) statement.attempt(SQLCancel);
}

export function cancelAtExit(statement: Handle): void {
  if (!listening) process.on("exit", cancelAll);
  listening = true;
  running.add(statement);
}

export function forgetAtExit(statement: Handle): void {
  running.delete(statement);
}
