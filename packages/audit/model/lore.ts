import type { WasmHash } from "../../protocol/index.js";
import type { BlockCounts } from "../../ribosome/index.js";

/** What zomes have run: for each run of a WASM, its blocks and their counts in turn. */
export type Ran = [WasmHash, BlockCounts][];

export interface LoreData {
  counts: Map<string, number>;
  shelves: Map<string, Map<string, { value: unknown; rank: number }>>;
  /** A byte for each block, which is 1 once a call has run it without crashing. */
  blocks: Map<WasmHash, Uint8Array>;
}

/** The name of a shelf, which says what type of value lies on it. */
export type Shelf<Value> = string & { readonly holds?: Value };

/** What an audit has learned so far. Each run adds to a copy, and the additions are merged in the order of the runs. */
export class Lore {
  readonly additions = emptyLore();

  constructor(readonly data: LoreData = emptyLore()) {}

  count(key: string): number {
    return this.data.counts.get(key) ?? 0;
  }

  /** Gives the count from before. */
  add(key: string): number {
    const before = this.count(key);
    for (const { counts } of [this.data, this.additions]) counts.set(key, (counts.get(key) ?? 0) + 1);
    return before;
  }

  /** Of two values with one name, the lower rank stays, or else the earlier value. */
  keep<Value>(shelf: Shelf<Value>, name: string, value: Value, rank = 0): void {
    if (shelve(this.data, shelf, name, { value, rank })) shelve(this.additions, shelf, name, { value, rank });
  }

  kept<Value>(shelf: Shelf<Value>, name: string): Value | undefined {
    return this.data.shelves.get(shelf)?.get(name)?.value as Value | undefined;
  }

  all<Value>(shelf: Shelf<Value>): Value[] {
    return Array.from(this.data.shelves.get(shelf)?.values() ?? [], ({ value }) => value as Value);
  }

  isCovered(wasm: WasmHash, block: number): boolean {
    return this.data.blocks.get(wasm)?.[block] === 1;
  }

  uncovered(ran: Ran): [WasmHash, number][] {
    const found: [WasmHash, number][] = [];
    for (const [wasm, counts] of ran) {
      const covered = this.data.blocks.get(wasm);
      for (let at = 0; at < counts.length; at += 2) if (covered?.[counts[at]] !== 1) found.push([wasm, counts[at]]);
    }
    return found;
  }

  /** True if any of it had not run before. */
  cover(ran: Ran): boolean {
    const blocks = this.uncovered(ran);
    for (const [wasm, block] of blocks) for (const data of [this.data, this.additions]) mark(data, wasm, block);
    return blocks.length > 0;
  }

  merge({ counts, shelves, blocks }: LoreData): void {
    for (const [key, count] of counts) this.data.counts.set(key, this.count(key) + count);
    for (const [shelf, items] of shelves) for (const [name, item] of items) shelve(this.data, shelf, name, item);
    for (const [wasm, marks] of blocks) marks.forEach((isSet, block) => isSet && mark(this.data, wasm, block));
  }
}

function emptyLore(): LoreData {
  return { counts: new Map(), shelves: new Map(), blocks: new Map() };
}

function shelve({ shelves }: LoreData, shelf: string, name: string, item: { value: unknown; rank: number }): boolean {
  const items = shelves.get(shelf) ?? new Map();
  if (items.get(name)?.rank <= item.rank) return false;
  shelves.set(shelf, items.set(name, item));
  return true;
}

function mark({ blocks }: LoreData, wasm: WasmHash, block: number): void {
  let marks = blocks.get(wasm) ?? new Uint8Array();
  if (block >= marks.length) {
    const larger = new Uint8Array(2 * block + 1);
    larger.set(marks);
    blocks.set(wasm, (marks = larger));
  }
  marks[block] = 1;
}
