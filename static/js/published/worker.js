// A worker's script, after Go's wasm_exec.js. Its first message is the compiled engine, which takes the later ones itself.
self.onmessage = async ({ data: module }) => {
  const go = new (/** @type {any} */ (self).Go)();
  const stop = (/** @type {unknown} */ cause) => postMessage({ kind: 'stopped', data: String(cause) });
  go.exit = () => stop('it may have run out of memory');
  try {
    await go.run(await WebAssembly.instantiate(module, go.importObject));
  } catch (error) {
    stop(error);
  }
};
