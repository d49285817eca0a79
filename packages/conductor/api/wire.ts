import { hashToBytes } from "../../protocol/index.js";
import type { CellId, ClonedCell, DnaModifiers } from "../../protocol/index.js";

export function wireCellId({ dna, agent }: CellId): [Uint8Array, Uint8Array] {
  return [hashToBytes(dna), hashToBytes(agent)];
}

export function wireModifiers({ networkSeed, properties }: DnaModifiers): object {
  return { network_seed: networkSeed, properties };
}

export function wireClone(clone: ClonedCell): object {
  return {
    cell_id: wireCellId(clone.cell),
    clone_id: clone.cloneId,
    original_dna_hash: hashToBytes(clone.originalDna),
    dna_modifiers: wireModifiers(clone.modifiers),
    name: clone.name,
    enabled: clone.isEnabled,
  };
}

/** JSON as Rust writes it, where bytes are lists of numbers. */
export function wireJson(value: unknown): string {
  return JSON.stringify(value, function (this: { [key: string]: unknown }, key: string, converted: unknown) {
    const original = this[key];
    if (original instanceof Uint8Array) return Array.from(original);
    return typeof original === "bigint" ? Number(original) : converted;
  });
}
