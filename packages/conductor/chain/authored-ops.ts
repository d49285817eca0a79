import {
  opsOf,
  publicOp,
  type ChainOp,
  type ChainRecord,
  type Codec,
  type Entry,
  type EntryHash,
  type SignedAction,
} from "../../protocol/index.js";

export interface AuthoredOps {
  /** As the author keeps them, with any private entry. */
  own: ChainOp[];
  published: ChainOp[];
}

const known = new WeakMap<ChainRecord, AuthoredOps>();
const records = new WeakMap<SignedAction, ChainRecord>();
/** An action is remembered for a while after its scenario, and a longer entry should not be kept with it. */
const MAX_REMEMBERED_ENTRY_BYTES = 1024;
const entryHashes = new WeakMap<Entry, EntryHash>();

/** A simulation that is run again gets the same record again, and with it the same ops. */
export function recordOf(codec: Codec, signed: SignedAction, entry: Entry | null): ChainRecord {
  if (entry?.kind === "App" && entry.bytes.length > MAX_REMEMBERED_ENTRY_BYTES) return { signed, entry };
  const earlier = records.get(signed);
  if (earlier && isSameEntry(codec, earlier.entry, entry)) return earlier;
  const record = { signed, entry };
  records.set(signed, record);
  return record;
}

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

function isSameEntry(codec: Codec, one: Entry | null, other: Entry | null): boolean {
  return one === other || (one?.kind === other?.kind && hashOfEntry(codec, one!) === hashOfEntry(codec, other!));
}
