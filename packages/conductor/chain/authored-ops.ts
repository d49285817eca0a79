import {
  opsOf,
  publicOp,
  type ChainOp,
  type ChainRecord,
  type Codec,
  type Entry,
  type EntryHash,
} from "../../protocol/index.js";

export interface AuthoredOps {
  /** As the author keeps them, with any private entry. */
  own: ChainOp[];
  published: ChainOp[];
}

const known = new WeakMap<ChainRecord, AuthoredOps>();
const entryHashes = new WeakMap<Entry, EntryHash>();

/** Remembered for each record, so that a restart or a fork of a snapshot hashes nothing again. */
export function authoredOps(codec: Codec, record: ChainRecord): AuthoredOps {
  let ops = known.get(record);
  if (!ops) {
    const own = opsOf(codec, record);
    ops = { own, published: own.map(publicOp).filter((op) => op !== null) };
    known.set(record, ops);
  }
  return ops;
}

/** Remembered, because several ops carry one entry, which may be megabytes long. */
export function hashOfEntry(codec: Codec, entry: Entry): EntryHash {
  let hash = entryHashes.get(entry);
  if (hash === undefined) entryHashes.set(entry, (hash = codec.hashEntry(entry)));
  return hash;
}
