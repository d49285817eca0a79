import { hashFromCore, hashToBytes, type HashKind } from "../../protocol/index.js";

/** The client's name for each kind of hash. */
const TYPE_NAMES: Record<HashKind, string> = {
  agent: "AgentPubKey",
  entry: "EntryHash",
  action: "ActionHash",
  external: "ExternalHash",
  dna: "DnaHash",
  wasm: "WasmHash",
  op: "DhtOpHash",
  warrant: "WarrantHash",
};
const COMPOSITES = new Map([
  ["entry action", "AnyDhtHash"],
  ["entry action external", "AnyLinkableHash"],
]);

export const HASH_KINDS = Object.keys(TYPE_NAMES) as HashKind[];

/** The client's types that together cover these kinds. */
export function hashTypeNames(kinds: HashKind[]): string[] {
  const composite = COMPOSITES.get(kinds.join(" "));
  return composite ? [composite] : kinds.map((kind) => TYPE_NAMES[kind]);
}

/** A well-formed hash that names nothing. */
export function sampleHash(kind: HashKind, filling = 0xdb): Uint8Array {
  return hashToBytes(hashFromCore(kind, new Uint8Array(32).fill(filling)));
}
