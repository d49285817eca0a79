import { createHash } from "node:crypto";
import { pack, unpack, type WasmHash } from "../protocol/index.js";
import { instrument, type Guest } from "../ribosome/index.js";
import { buildId } from "../platform/index.js";
import { readCached, writeCached } from "./disk-cache.js";

/** Preparing a zome reads each of its instructions, so one process does that for all. */
export function guestOf(hash: WasmHash, wasm: () => Uint8Array): Guest {
  const cached = cachedGuest(hash);
  if (cached) return cached;
  const guest = instrument(wasm());
  writeCached(keyOf(hash), pack(guest));
  return guest;
}

export function cachedGuest(hash: WasmHash): Guest | undefined {
  const cached = readCached(keyOf(hash));
  return cached && (unpack(cached) as Guest);
}

function keyOf(hash: WasmHash): string {
  return createHash("sha256").update(`${buildId()} guest ${hash}`).digest("hex");
}
