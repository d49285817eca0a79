import {
  entryHashOf,
  isAuthentic,
  isWellFormed,
  verify,
  type ChainOp,
  type Codec,
  type Entry,
  type EntryHash,
  type Op,
} from "../../protocol/index.js";

const entryHashes = new WeakMap<Entry, EntryHash>();

/** Whether its signature and hashes fit its content, so that its author answers for it. */
export function isGenuine(codec: Codec, op: Op): boolean {
  if (!isWellFormed(codec, op)) return false;
  if (op.type !== "Warrant") return isAuthentic(codec, op.signed);
  const { warrant, signature } = op.signed;
  return verify(warrant.author, signature, codec.warrantBytes(warrant));
}

export function hasFittingEntry(codec: Codec, { signed, entry }: Pick<ChainOp, "signed" | "entry">): boolean {
  return entry !== null && hashOfEntry(codec, entry) === entryHashOf(signed.action);
}

/** Several ops carry one entry, which may be megabytes long. */
export function hashOfEntry(codec: Codec, entry: Entry): EntryHash {
  let hash = entryHashes.get(entry);
  if (hash === undefined) entryHashes.set(entry, (hash = codec.hashEntry(entry)));
  return hash;
}
