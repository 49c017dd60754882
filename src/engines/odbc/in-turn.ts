/** Runs each piece of work only after the one before it has settled. */
export function createQueue(): <Value>(work: () => Promise<Value>) => Promise<Value> {
  let idle: Promise<unknown> = Promise.resolve();
  return (work) => {
    const result = idle.then(work);
    idle = result.catch(() => undefined);
    return result;
  };
}
