const signals = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

type Drop = () => Promise<void>;

const pending = new Set<Drop>();

/** A command with a listener of its own, such as `watch`, closes its engines by itself. */
function onSignal(signal: NodeJS.Signals): void {
  if (process.listenerCount(signal) > 1) return;
  for (const other of signals) process.off(other, onSignal);
  void Promise.allSettled(Array.from(pending, (drop) => drop())).then(() =>
    process.kill(process.pid, signal),
  );
}

function listen(): void {
  for (const signal of signals) {
    process.off(signal, onSignal);
    if (pending.size > 0) process.prependListener(signal, onSignal);
  }
}

/** Makes `drop` run once: when the result is called, or before a signal such as Ctrl-C ends the process. */
export function dropOnSignal(drop: Drop): Drop {
  let dropped: Promise<void> | undefined;
  const dropOnce: Drop = () =>
    (dropped ??= drop().finally(() => {
      pending.delete(dropOnce);
      listen();
    }));
  pending.add(dropOnce);
  listen();
  return dropOnce;
}
