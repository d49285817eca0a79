import type { Deed } from "../../conductor/index.js";
import type { WasmHash } from "../../protocol/index.js";
import type { Batch, CountedDeed, ZomeFacts } from "./format.js";

/** Counts that add up, in memory. */
export class Tally {
  readonly zomes: ZomeFacts[] = [];
  readonly deeds = new Map<string, CountedDeed>();
  readonly blocks = new Map<WasmHash, BlockTally>();

  /** How many different things have been counted. */
  get size(): number {
    let size = this.deeds.size;
    for (const { reached } of this.blocks.values()) size += reached.length;
    return size;
  }

  addDeed(deed: Deed, count: number): void {
    const key = JSON.stringify([deed.role, deed.zome, deed.hash, deed.subject, deed.name, deed.change, deed.outcome]);
    const known = this.deeds.get(key);
    if (known) known.count += count;
    else this.deeds.set(key, { ...deed, count });
  }

  addBlocks(hash: WasmHash, pairs: ArrayLike<number>): void {
    if (!this.blocks.has(hash)) this.blocks.set(hash, new BlockTally());
    this.blocks.get(hash)!.add(pairs);
  }

  add({ zomes, deeds, blocks }: Batch): void {
    for (const zome of zomes) this.zomes.push(zome);
    for (const deed of deeds) this.addDeed(deed, deed.count);
    for (const [hash, pairs] of blocks) this.addBlocks(hash, pairs);
  }

  /** Takes only the blocks that are numbered below their WASM's limit. */
  batch(limitOf: (hash: WasmHash) => number = () => Infinity): Batch {
    const blocks = [...this.blocks].map(([hash, tally]): Batch["blocks"][0] => [hash, tally.pairs(limitOf(hash))]);
    return {
      zomes: this.zomes,
      deeds: [...this.deeds.values()],
      blocks: blocks.filter(([, pairs]) => pairs.length > 0),
    };
  }

  clear(): void {
    this.zomes.length = 0;
    this.deeds.clear();
    for (const tally of this.blocks.values()) tally.clear();
  }
}

const MAX_REPEATED_LISTS = 128;

/** One run of a zome can bring ten thousand counts, for which a Map is too slow. */
class BlockTally {
  readonly reached: number[] = [];
  private counts = new Float64Array(0);
  /** A remembered verdict or call brings the very same list again. That reaches nothing new, so it is added up later. */
  private seen = new WeakSet<ArrayLike<number>>();
  private readonly repeats = new Map<ArrayLike<number>, number>();

  countOf(block: number): number {
    this.addRepeats();
    return this.counts[block] ?? 0;
  }

  /** The list must not change afterwards. */
  add(pairs: ArrayLike<number>): void {
    if (this.seen.has(pairs)) {
      this.repeats.set(pairs, (this.repeats.get(pairs) ?? 0) + 1);
      if (this.repeats.size > MAX_REPEATED_LISTS) this.addRepeats();
      return;
    }
    this.seen.add(pairs);
    for (let at = 0; at < pairs.length; at += 2) {
      const block = pairs[at];
      if (block >= this.counts.length) {
        const larger = new Float64Array(2 * block + 1);
        larger.set(this.counts);
        this.counts = larger;
      }
      if (this.counts[block] === 0) this.reached.push(block);
      this.counts[block] += pairs[at + 1];
    }
  }

  pairs(limit: number): number[] {
    this.addRepeats();
    const pairs: number[] = [];
    for (const block of this.reached) if (block < limit) pairs.push(block, this.counts[block]);
    return pairs;
  }

  clear(): void {
    for (const block of this.reached) this.counts[block] = 0;
    this.reached.length = 0;
    this.seen = new WeakSet();
    this.repeats.clear();
  }

  private addRepeats(): void {
    if (this.repeats.size === 0) return;
    for (const [pairs, times] of this.repeats)
      for (let at = 0; at < pairs.length; at += 2) this.counts[pairs[at]] += times * pairs[at + 1];
    this.repeats.clear();
  }
}
