import type { Hdk, InputOf, NameIn, OutputOf } from "../api/hdk.js";
import { toBase64, type ActionHash, type EntryHash } from "../base/hashes.js";
import { Path } from "./path.js";

/** `retrieveAll` has to ask for every bucket. */
const MAX_BITS = 12;
const HASH_PREFIX_BYTES = 3;

/** The name or the number of a bucket. */
export type BucketId = string | number;

export type BucketSetOptions<Name, Links, Entry> = {
  entry: Name;
  link: Links;
  /** Tells apart two sets of the same types. */
  name?: string;
} & (
  | { bits: number; bucketOf?: undefined; ids?: undefined }
  | { bits?: undefined; bucketOf(entry: Entry): BucketId; ids?: readonly BucketId[] }
);

/** What `bucketSet` returns. */
export interface BucketSet<Input, Output> {
  /** Creates the entry and links it from its bucket. */
  store(entry: Input): Promise<ActionHash>;
  /** The entries of one bucket, each once however often it was stored. Deleted ones are left out. */
  retrieve(id: BucketId): Promise<Output[]>;
  /** The entries of every bucket. The set must have been made with `bits` or `ids`. */
  retrieveAll(): Promise<Output[]>;
  /** The bucket that an entry belongs in. */
  bucketOf(entry: Input): Promise<BucketId>;
  /** The base from which a bucket's entries are linked. */
  baseOf(id: BucketId): EntryHash;
}

/** A collection whose links are spread over many bases, so that no one authority has to hold them all. */
export function bucketSet<Types, Links extends string, Name extends NameIn<Types>>(
  hdk: Hdk<Types, Links>,
  options: BucketSetOptions<Name, NoInfer<Links>, InputOf<Types[Name]>>,
): BucketSet<InputOf<Types[Name]>, OutputOf<Types[Name]>> {
  const { entry: type, link, name = type, bits } = options;
  if ((bits === undefined) === (options.bucketOf === undefined)) {
    throw new TypeError("A bucket set takes either bits or bucketOf.");
  }
  if (bits !== undefined && !(Number.isInteger(bits) && bits >= 0 && bits <= MAX_BITS)) {
    throw new RangeError(`A bucket set's bits must be a whole number from 0 to ${MAX_BITS}, not ${bits}.`);
  }
  const ids = bits === undefined ? options.ids?.map(String) : Array.from({ length: 2 ** bits }, (_, id) => String(id));

  const baseOf = (id: BucketId): EntryHash => {
    if (typeof id !== "string" && typeof id !== "number")
      throw new TypeError(`A bucket's id is text or a number, not ${id}.`);
    return Path.from(["buckets", name, String(id)]).hash();
  };

  const bucketOf = async (entry: InputOf<Types[Name]>): Promise<BucketId> =>
    options.bucketOf ? options.bucketOf(entry) : leadingBits(await hdk.hashEntry(type, entry), bits!);

  async function retrieve(id: BucketId): Promise<OutputOf<Types[Name]>[]> {
    const targets = new Map((await hdk.getLinks(link, baseOf(id))).map(({ target }) => [toBase64(target), target]));
    const entries = await Promise.all([...targets.values()].map((target) => hdk.getEntry(type, target)));
    return entries.filter((entry) => entry !== null);
  }

  return {
    baseOf,
    bucketOf,
    retrieve,

    async store(entry) {
      const id = await bucketOf(entry);
      if (ids && !ids.includes(String(id))) {
        throw new RangeError(
          `The bucket ${JSON.stringify(id)} is not among the set's ids, so retrieveAll would miss it.`,
        );
      }
      const action = await hdk.create(type, entry);
      await hdk.createLink(link, baseOf(id), await hdk.hashEntry(type, entry));
      return action;
    },

    async retrieveAll() {
      if (!ids) throw new TypeError("retrieveAll needs to know the buckets. Give the set their ids, or use bits.");
      return (await Promise.all([...new Set(ids)].map(retrieve))).flatMap((entries) => entries);
    },
  };
}

function leadingBits(hash: EntryHash, bits: number): number {
  return Buffer.from(hash).readUInt16BE(HASH_PREFIX_BYTES) >> (16 - bits);
}
