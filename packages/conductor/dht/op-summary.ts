import type { Op, OpHash } from "../../protocol/index.js";

const HASH_PREFIX_LENGTH = 5;

interface Sector {
  hashes: OpHash[];
  low: number;
  high: number;
}

/** A digest of a set of ops, whole and by sector, kept up as ops are added in any order. */
export class OpSummary {
  size = 0;
  private low = 0;
  private high = 0;
  private readonly sectors = new Map<number, Sector>();

  static of(ops: Iterable<Op>): OpSummary {
    const summary = new OpSummary();
    for (const op of ops) summary.add(op.hash);
    return summary;
  }

  get digest(): string {
    return digestOf(this.size, this.low, this.high);
  }

  add(hash: OpHash): void {
    const index = sectorOf(hash);
    let sector = this.sectors.get(index);
    if (!sector) this.sectors.set(index, (sector = { hashes: [], low: 0, high: 0 }));
    const low = fold(hash, HASH_PREFIX_LENGTH + 2);
    const high = fold(hash, HASH_PREFIX_LENGTH + 12);
    sector.hashes.push(hash);
    sector.low = (sector.low + low) | 0;
    sector.high = (sector.high + high) | 0;
    this.low = (this.low + low) | 0;
    this.high = (this.high + high) | 0;
    this.size++;
  }

  sectorDigests(): [sector: number, digest: string][] {
    return Array.from(this.sectors, ([index, { hashes, low, high }]) => [index, digestOf(hashes.length, low, high)]);
  }

  hashesIn(sectors: readonly number[]): OpHash[] {
    return sectors.flatMap((index) => this.sectors.get(index)?.hashes ?? []);
  }
}

/** By the op's own hash, not by its basis, so that a hot anchor's ops spread over all sectors. */
export function sectorOf(hash: OpHash): number {
  return hash.charCodeAt(HASH_PREFIX_LENGTH) * 4 + (hash.charCodeAt(HASH_PREFIX_LENGTH + 1) & 3);
}

/** Ten characters of a hash as 32 bits. The hash is already uniform; this only packs it. */
function fold(hash: OpHash, start: number): number {
  let bits = 0;
  for (let index = start; index < start + 10; index++) bits = Math.imul(bits ^ hash.charCodeAt(index), 0x01000193);
  return bits;
}

function digestOf(size: number, low: number, high: number): string {
  return `${size}:${low}:${high}`;
}
