/** A run that ends sooner shows no progress. */
const quietMs = 400;
const eraseLine = "\r\x1b[K";

let line:
  { readonly since: number; readonly timer: NodeJS.Timeout; activity: string; shown: boolean } | undefined;

export function isTerminal(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY && process.env["TERM"] !== "dumb";
}

function draw(): void {
  if (line === undefined) return;
  line.shown = true;
  process.stderr.write(`${eraseLine}${line.activity}…`);
}

export function showProgress(activity: string): void {
  if (!isTerminal(process.stderr)) return;
  line ??= { since: performance.now(), timer: setTimeout(draw, quietMs).unref(), activity, shown: false };
  line.activity = activity;
  // Busy stages keep the timer from firing.
  if (performance.now() - line.since >= quietMs) draw();
}

export function clearProgress(): void {
  if (line?.shown) process.stderr.write(eraseLine);
  clearTimeout(line?.timer);
  line = undefined;
}
