import { hashOf, type Line, type WasmHash, type ZomeCode } from "../../protocol/index.js";
import { wasmZome, type Eventual, type GuestLimits, type Zome } from "../../ribosome/index.js";
import { loadScriptZome } from "./script-zomes.js";

const wasms = new Map<WasmHash, Uint8Array>();

export function loadZome(code: ZomeCode, line: Line, limits?: Partial<GuestLimits>): Eventual<Zome> {
  return code.script ? loadScriptZome(code, line, limits) : wasmZome(code.hash, () => wasmOf(code.hash), line, limits);
}

export function addWasm(wasm: Uint8Array): WasmHash {
  const hash = hashOf("wasm", wasm);
  keepWasm(hash, wasm);
  return hash;
}

export function keepWasm(hash: WasmHash, wasm: Uint8Array): void {
  if (!wasms.has(hash)) wasms.set(hash, wasm);
}

export function hasWasm(hash: WasmHash): boolean {
  return wasms.has(hash);
}

export function wasmOf(hash: WasmHash): Uint8Array {
  const wasm = wasms.get(hash);
  if (!wasm) throw new Error(`No bundle that has been read holds the WASM ${hash}.`);
  return wasm;
}
