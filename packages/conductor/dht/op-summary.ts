import type { OpHash } from "../../protocol/index.js";

const HASH_PREFIX_LENGTH = 5;

interface Sector {
  hashes: OpHash[];
  low: number;
  high: number;
}

/** A digest of a set of ops, whole and by sector, kept up as ops are added in any order. */
export class OpSummary {
  private size = 0;
  private low = 0;
  private high = 0;
  private readonly sectors = new Map<number, Sector>();
  // Sectors are needed only when two digests differ, which publishing makes rare.
  private unsorted: OpHash[] = [];

  get digest(): string {
    return digestOf(this.size, this.low, this.high);
  }

  add(hash: OpHash): void {
    this.low = (this.low + lowOf(hash)) | 0;
    this.high = (this.high + highOf(hash)) | 0;
    this.size++;
    this.unsorted.push(hash);
  }

  sectorDigests(): [sector: number, digest: string][] {
    return Array.from(this.sorted(), ([index, { hashes, low, high }]) => [index, digestOf(hashes.length, low, high)]);
  }

  hashesIn(sectors: readonly number[]): OpHash[] {
    return sectors.flatMap((index) => this.sorted().get(index)?.hashes ?? []);
  }

  private sorted(): Map<number, Sector> {
    for (const hash of this.unsorted) {
      const index = sectorOf(hash);
      let sector = this.sectors.get(index);
      if (!sector) this.sectors.set(index, (sector = { hashes: [], low: 0, high: 0 }));
      sector.hashes.push(hash);
      sector.low = (sector.low + lowOf(hash)) | 0;
      sector.high = (sector.high + highOf(hash)) | 0;
    }
    this.unsorted = [];
    return this.sectors;
  }
}

/** By the op's own hash, not by its basis, so that a hot anchor's ops spread over all sectors. */
export function sectorOf(hash: OpHash): number {
  return hash.charCodeAt(HASH_PREFIX_LENGTH) * 4 + (hash.charCodeAt(HASH_PREFIX_LENGTH + 1) & 3);
}

function lowOf(hash: OpHash): number {
  return fold(hash, HASH_PREFIX_LENGTH + 2);
}

function highOf(hash: OpHash): number {
  return fold(hash, HASH_PREFIX_LENGTH + 9);
}

/** Seven characters of a hash as 32 bits. The hash is already uniform; this only packs it. */
function fold(hash: OpHash, start: number): number {
  let bits = 0;
  for (let index = start; index < start + 7; index++) bits = Math.imul(bits ^ hash.charCodeAt(index), 0x01000193);
  return bits;
}

function digestOf(size: number, low: number, high: number): string {
  return `${size}:${low}:${high}`;
}
