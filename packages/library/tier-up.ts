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
