import { createHash } from "node:crypto";
import { pack, unpack, type WasmHash } from "../protocol/index.js";
import { instrument, type Counting, type Guest } from "../ribosome/index.js";
import { buildId } from "../platform/index.js";
import { readCached, writeCached } from "./disk-cache.js";
import { compileValid } from "./v8-flags.js";

/** Preparing a zome reads each of its instructions, so one process does that for all. */
export function guestOf(hash: WasmHash, wasm: () => Uint8Array, counting?: Counting): Guest {
  const cached = cachedGuest(hash, counting);
  if (cached) return cached;
  const guest = instrument(wasm(), counting);
  // Only valid ones are kept, so that a process which finds one need not check it again.
  if (!WebAssembly.validate(guest.wasm)) return guest;
  writeCached(keyOf(hash, counting), pack(guest));
  return { ...guest, compile: compileValid };
}

export function cachedGuest(hash: WasmHash, counting?: Counting): Guest | undefined {
  const cached = readCached(keyOf(hash, counting));
  return cached && { ...(unpack(cached) as Guest), compile: compileValid };
}

function keyOf(hash: WasmHash, counting?: Counting): string {
  return createHash("sha256").update(`${buildId()} guest ${hash} ${counting}`).digest("hex");
}
