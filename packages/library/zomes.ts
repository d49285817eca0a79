import { hashOf, type Line, type WasmHash, type ZomeCode } from "../protocol/index.js";
import {
  instrument,
  knownWasmZome,
  wasmZome,
  type Counting,
  type Eventual,
  type GuestLimits,
  type Zome,
} from "../ribosome/index.js";
import { cachedGuest, guestOf } from "./guests.js";
import { loadScriptZome } from "./script-zomes.js";
import { optimiseWasmLate } from "./v8-flags.js";

const wasms = new Map<WasmHash, () => Uint8Array>();

/** A remote host passes `isCached: false`, since it is to be left with no file outside its own folder. */
export function loadZome(
  code: ZomeCode,
  line: Line,
  limits?: Partial<GuestLimits>,
  { isCached = true, counting }: { isCached?: boolean; counting?: Counting } = {},
): Eventual<Zome> {
  if (code.script) return loadScriptZome(code, line, limits);
  optimiseWasmLate();
  const wasm = (): Uint8Array => wasmOf(code.hash);
  return wasmZome(
    code.hash,
    () => (isCached ? guestOf(code.hash, wasm, counting) : instrument(wasm(), counting)),
    line,
    limits,
    counting,
  );
}

/** Undefined unless this process has loaded the zome before, or another has left it in the cache. */
export function loadWithoutWasm(
  hash: WasmHash,
  line: Line,
  limits?: Partial<GuestLimits>,
  counting?: Counting,
): Zome | undefined {
  const known = knownWasmZome(hash, line, limits, counting);
  if (known) return known;
  optimiseWasmLate();
  const guest = cachedGuest(hash, counting);
  return guest && wasmZome(hash, () => guest, line, limits, counting);
}

export function addWasm(wasm: Uint8Array): WasmHash {
  const hash = hashOf("wasm", wasm);
  keepWasm(hash, wasm);
  return hash;
}

export function keepWasm(hash: WasmHash, wasm: Uint8Array): void {
  offerWasm(hash, () => wasm);
}

/** For WASM that takes work to get, and may never be needed. */
export function offerWasm(hash: WasmHash, wasm: () => Uint8Array): void {
  if (!wasms.has(hash)) wasms.set(hash, wasm);
}

export function hasWasm(hash: WasmHash): boolean {
  return wasms.has(hash);
}

export function wasmOf(hash: WasmHash): Uint8Array {
  const wasm = wasms.get(hash);
  if (!wasm) throw new Error(`No bundle that has been read holds the WASM ${hash}.`);
  return wasm();
}
