import { setFlagsFromString } from "node:v8";

let isSet = false;

/**
 * V8 optimises a WASM function after 1.8 million bytes of it have run. Counting steps makes a zome reach that within a
 * few calls, and the optimiser then takes more time from a short test than it gives back. Only what runs for long is
 * worth it. It must be set before a module is compiled.
 */
export function optimiseWasmLate(): void {
  if (!isSet) setFlagsFromString("--wasm-tiering-budget=100000000");
  isSet = true;
}

/** V8 renames its flags freely, and complains of one that it does not know. Those beyond the one above are Node 20's. */
export const KNOWS_V8_FLAGS = process.versions.node.startsWith("20.");

/** For a module that is known to be valid. V8 would check each of its functions again, though few will ever run. */
export function compileValid(wasm: Uint8Array<ArrayBuffer>): WebAssembly.Module {
  if (!KNOWS_V8_FLAGS) return new WebAssembly.Module(wasm);
  setFlagsFromString("--wasm-lazy-validation");
  try {
    return new WebAssembly.Module(wasm);
  } finally {
    setFlagsFromString("--no-wasm-lazy-validation");
  }
}
