import { setFlagsFromString } from "node:v8";

let isSet = false;
let validatesLazily = false;

/**
 * V8 optimises a WASM function after 1.8 million bytes of it have run. Counting steps makes a zome reach that within a
 * few calls, and the optimiser then takes more time from a short test than it gives back. Only what runs for long is
 * worth it. It must be set before a module is compiled.
 */
export function optimiseWasmLate(): void {
  if (!isSet) setFlagsFromString("--wasm-tiering-budget=100000000");
  isSet = true;
}

/**
 * For a conductor's own process. V8 then checks a WASM function when it first runs, and not all of them beforehand,
 * which is right only for a module that is known to be valid.
 */
export function validateWasmLazily(): void {
  setFlagsFromString("--wasm-lazy-validation");
  validatesLazily = true;
}

/** For a module that is not valid, so that compiling it fails, with V8's reason. */
export function validateWasmAtOnce(): void {
  if (validatesLazily) setFlagsFromString("--no-wasm-lazy-validation");
  validatesLazily = false;
}
