// Node's globals, typed here so that this folder compiles without `@types/node` or the DOM library.

interface Host {
  readonly process?: { readonly getBuiltinModule?: (name: string) => unknown };
  readonly performance: { now(): number };
  readonly TextDecoder: new (
    encoding: string,
    options: { fatal: boolean; ignoreBOM: boolean },
  ) => { decode(bytes?: Uint8Array, options?: { stream: boolean }): string };
  setTimeout(callback: () => void, delayMs: number): unknown;
  clearTimeout(timer: unknown): void;
}

export const host = globalThis as unknown as Host;

/** A module of Node's, such as `node:buffer`; undefined on a platform without it. */
export function builtin(name: string): unknown {
  return host.process?.getBuiltinModule?.(name);
}
