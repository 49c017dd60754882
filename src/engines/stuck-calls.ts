type Exit = (status: number) => void;

const stuck = new Map<Promise<unknown>, Exit>();

/** Notes a driver's call that was given up on. Node waits for its thread even in `process.exit`; `exit` does not. */
export function noteStuckCall(call: Promise<unknown>, exit: Exit): void {
  stuck.set(call, exit);
  const forget = (): boolean => stuck.delete(call);
  call.then(forget, forget);
}

/** Ends the process at once if such a call would keep it alive. */
export function exitIfStuck(status: number): void {
  for (const exit of stuck.values()) exit(status);
}
