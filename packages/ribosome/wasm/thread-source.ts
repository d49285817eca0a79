/**
 * The program of a guest's thread. It is text so that no bundler can lose it or rewrite it.
 * It takes a job, runs it as instance.ts would, and hands every host call back to the thread that sent the job.
 */
export const THREAD_SOURCE = `
const { workerData: { port, turn }, receiveMessageOnPort } = require("node:worker_threads");
Error.stackTraceLimit = 30;
const STOP = Symbol("stop");

function exchange(message) {
  port.postMessage(message);
  Atomics.store(turn, 0, 0);
  Atomics.notify(turn, 0);
  while (Atomics.load(turn, 0) === 0) Atomics.wait(turn, 0, 0);
  return receiveMessageOnPort(port).message;
}

function run({ compiled, fn, input, steps, maxPages, gauges, stackPointer, drains }) {
  let exports;
  const copy = (pointer, length) => new Uint8Array(exports.memory.buffer, pointer >>> 0, length >>> 0).slice();
  const give = (bytes) => {
    const pointer = exports.__hc__allocate_1(bytes.length) >>> 0;
    new Uint8Array(exports.memory.buffer).set(bytes, pointer);
    return pointer;
  };
  const drain = () => (exports ? drains.map((name) => copy(0, exports[name]())) : []);
  const imports = Object.create(null);
  for (const { module, name } of WebAssembly.Module.imports(compiled)) {
    (imports[module] ??= Object.create(null))[name] = (pointer, length) => {
      const input = copy(pointer, length);
      exports.__hc__deallocate_1(pointer, length);
      const output = exchange({ kind: "asks", name, input });
      if (output === null) throw STOP;
      return (BigInt(give(output)) << 32n) | BigInt(output.length);
    };
  }
  try {
    ({ exports } = new WebAssembly.Instance(compiled, imports));
    exports[gauges.steps].value = steps;
    exports[gauges.maxPages].value = maxPages;
    const result = exports[fn](give(input), input.length);
    return { kind: "returned", output: copy(Number(result >> 32n), Number(result & 0xffffffffn)), drained: drain() };
  } catch (error) {
    if (error === STOP) return { drained: drain() };
    return {
      kind: "trapped",
      message: error.message,
      stack: error.stack,
      stepsLeft: exports?.[gauges.steps].value ?? steps,
      refusedPages: exports?.[gauges.refusedPages].value ?? 0,
      hasStackWrapped: exports?.[stackPointer]?.value < 0,
      drained: drain(),
    };
  }
}

for (let report = null; ; ) report = run(exchange(report));
`;
