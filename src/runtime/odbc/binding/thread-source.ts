/**
 * What a thread runs. It is text because a bundler would not carry a file that nothing imports.
 *
 * `calls` makes C calls in order while they return plain success, since the next call would clear the diagnostics.
 * `rows` fetches rows value by value into shared memory, each as an 8-byte length and its padded bytes, and stops
 * at the first return code that is not plain success, so that its caller can deal with that.
 */
export const threadSource = `
const { parentPort, workerData } = process.getBuiltinModule("node:worker_threads");
const koffi = process.getBuiltinModule("node:module").createRequire(workerData)(workerData);
const libraries = new Map();
const functions = [];

function declare({ id, path, name, types }) {
  if (!libraries.has(path)) libraries.set(path, koffi.load(path));
  functions[id] = libraries.get(path).func("__stdcall", name, "int16_t", types);
}

function calls(list) {
  const codes = [];
  for (const [id, ...values] of list) {
    codes.push(functions[id](...values));
    if (codes.at(-1) !== 0) break;
  }
  return codes;
}

function rows({ fetch, getData, handle, types, sizes, memory, address, piece, most, column }) {
  const words = new Int32Array(memory);
  let at = 0;
  for (let count = 0; count < most; column = -1, count++) {
    if (column < 0) {
      const code = functions[fetch](handle);
      if (code !== 0) return [code, at, -1];
      column = 0;
    }
    for (; column < types.length; column++) {
      if (at + piece + 16 > memory.byteLength) return [0, at, column];
      words[at / 4] = 0;
      const code = functions[getData](handle, column + 1, types[column], address + at + 8, piece, address + at);
      if (code !== 0 || words[at / 4] < -1 || words[at / 4] > piece) return [code || 1, at, column];
      at += 8 + ((Math.max(words[at / 4], sizes[column]) + 7) & ~7);
    }
  }
  return [0, at, -1];
}

parentPort.on("message", ([declarations, job]) => {
  declarations.forEach(declare);
  parentPort.postMessage(Array.isArray(job) ? calls(job) : rows(job));
});
parentPort.postMessage([]);
`;
