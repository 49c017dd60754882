/**
 * Gathers the calls made in one turn of the event loop into one call of `loadAll`. Code can then be
 * written for a single statement, while the database sees each step for all statements at once.
 */
export function batched<Input, Output>(
  loadAll: (inputs: readonly Input[]) => Promise<readonly Output[]>,
): (input: Input) => Promise<Output> {
  let open: { readonly inputs: Input[]; readonly outputs: Promise<readonly Output[]> } | undefined;
  return async (input) => {
    if (open === undefined) {
      const inputs: Input[] = [];
      const outputs = new Promise((resolve) => setImmediate(resolve)).then(() => {
        open = undefined;
        return loadAll(inputs);
      });
      open = { inputs, outputs };
    }
    const index = open.inputs.push(input) - 1;
    return (await open.outputs)[index] as Output;
  };
}

/** A batched look-up that asks for each key once. `loadAll` gets the keys as a JSON array. */
export function lookup<Key extends string | number, Row extends { readonly key: Key }>(
  loadAll: (keys: string) => Promise<readonly Row[]>,
): (key: Key) => Promise<readonly Row[]> {
  const known = new Map<Key, Promise<readonly Row[]>>();
  const load = batched(async (keys: readonly Key[]) => {
    const rowsByKey = new Map(keys.map((key): [Key, Row[]] => [key, []]));
    for (const row of await loadAll(JSON.stringify(keys))) rowsByKey.get(row.key)?.push(row);
    return [...rowsByKey.values()];
  });
  return (key) => {
    const rows = known.get(key) ?? load(key);
    known.set(key, rows);
    return rows;
  };
}
