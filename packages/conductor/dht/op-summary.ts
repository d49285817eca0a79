import type { OpHash } from "../../protocol/index.js";

const HASH_PREFIX_LENGTH = 5;

/** The same for two sets of ops, in whatever order their ops were added. */
class Digest {
  private size = 0;
  private low = 0;
  private high = 0;
  private text: string | undefined;

  get digest(): string {
    return (this.text ??= `${this.size}:${this.low}:${this.high}`);
  }

  add(hash: OpHash): void {
    this.text = undefined;
    this.size++;
    this.low = (this.low + fold(hash, HASH_PREFIX_LENGTH + 2)) | 0;
    this.high = (this.high + fold(hash, HASH_PREFIX_LENGTH + 9)) | 0;
  }
}

/** A digest of a set of ops, whole and by sector. */
export class OpSummary extends Digest {
  private readonly sectors = new Map<number, { hashes: OpHash[]; sum: Digest }>();
  // Sectors are needed only when two digests differ, which publishing makes rare.
  private readonly unsorted: OpHash[] = [];
  private listed: [sector: number, digest: string][] | undefined;

  override add(hash: OpHash): void {
    super.add(hash);
    this.unsorted.push(hash);
    this.listed = undefined;
  }

  /** The list is shared, and must not be changed. */
  sectorDigests(): [sector: number, digest: string][] {
    if (this.listed) return this.listed;
    const listed: [number, string][] = [];
    this.sorted().forEach(({ sum }, index) => listed.push([index, sum.digest]));
    return (this.listed = listed);
  }

  hashesIn(sectors: readonly number[]): OpHash[] {
    const sorted = this.sorted();
    const hashes: OpHash[] = [];
    for (const index of sectors) for (const hash of sorted.get(index)?.hashes ?? []) hashes.push(hash);
    return hashes;
  }

  /** The sectors in which another summary differs: first those that this one has, and then the rest. */
  differingFrom(digests: [sector: number, digest: string][]): number[] {
    const theirs = new Map<number, string>();
    for (const pair of digests) theirs.set(pair[0], pair[1]);
    const sectors: number[] = [];
    this.sorted().forEach(({ sum }, index) => theirs.get(index) === sum.digest || sectors.push(index));
    for (const index of theirs.keys()) if (!this.sectors.has(index)) sectors.push(index);
    return sectors;
  }

  private sorted(): OpSummary["sectors"] {
    for (const hash of this.unsorted.splice(0)) {
      let sector = this.sectors.get(sectorOf(hash));
      if (!sector) this.sectors.set(sectorOf(hash), (sector = { hashes: [], sum: new Digest() }));
      sector.hashes.push(hash);
      sector.sum.add(hash);
    }
    return this.sectors;
  }
}

/** By the op's own hash, not by its basis, so that a hot anchor's ops spread over all sectors. */
export function sectorOf(hash: OpHash): number {
  return hash.charCodeAt(HASH_PREFIX_LENGTH) * 4 + (hash.charCodeAt(HASH_PREFIX_LENGTH + 1) & 3);
}

/** Seven characters of a hash as 32 bits. The hash is already uniform; this only packs it. */
function fold(hash: OpHash, start: number): number {
  let bits = 0;
  for (let index = start; index < start + 7; index++) bits = Math.imul(bits ^ hash.charCodeAt(index), 0x01000193);
  return bits;
}
