import { createHash } from "node:crypto";

/** A stream of numbers that follows from a seed and a name (sfc32). Integers only, so every platform agrees. */
export class Random {
  hasDrawn = false;
  #a: number;
  #b: number;
  #c: number;
  #count: number;

  constructor(seed: number, stream: string) {
    const state = createHash("sha256").update(`${seed}/${stream}`).digest();
    this.#a = state.readInt32LE(0);
    this.#b = state.readInt32LE(4);
    this.#c = state.readInt32LE(8);
    this.#count = state.readInt32LE(12);
  }

  u32(): number {
    this.hasDrawn = true;
    const result = (this.#a + this.#b + this.#count) | 0;
    this.#count = (this.#count + 1) | 0;
    this.#a = this.#b ^ (this.#b >>> 9);
    this.#b = (this.#c + (this.#c << 3)) | 0;
    this.#c = (((this.#c << 21) | (this.#c >>> 11)) + result) | 0;
    return result >>> 0;
  }

  /** A whole number from 0 to `count - 1`. */
  below(count: number): number {
    return Math.floor((this.u32() / RANGE) * count);
  }

  /** From 0 up to 1, with the 53 bits that `Math.random` has. */
  fraction(): number {
    return ((this.u32() >>> 11) * RANGE + this.u32()) / 2 ** 53;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  shuffled<Item>(items: Iterable<Item>): Item[] {
    const result = [...items];
    for (let last = result.length - 1; last > 0; last--) {
      const other = this.below(last + 1);
      [result[last], result[other]] = [result[other], result[last]];
    }
    return result;
  }

  chance(probability: number): boolean {
    return this.u32() < probability * RANGE;
  }

  bytes(length: number): Uint8Array {
    const bytes = new Uint8Array(length);
    for (let index = 0; index < length; index++) bytes[index] = this.u32() >>> 24;
    return bytes;
  }
}

const RANGE = 0x1_0000_0000;
