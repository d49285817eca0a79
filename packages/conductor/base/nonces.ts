import { Buffer } from "node:buffer";
import type { AgentKey, Timestamp } from "../../protocol/index.js";

const LONGEST_LIFE_US = 50 * 60 * 1e6;
const FIRST_SWEEP_SIZE = 1024;

export type NonceVerdict = "Fresh" | "Duplicate" | "Expired" | "Future";
export type SeenNonce = [key: string, expiresAt: Timestamp];

/** Lets each signed call through once. */
export class Nonces {
  private readonly seen = new Map<string, Timestamp>();
  private readonly stored = new Set<string>();
  private sweepSize = FIRST_SWEEP_SIZE;

  witness(agent: AgentKey, nonce: Uint8Array, expiresAt: Timestamp, now: Timestamp): NonceVerdict {
    if (expiresAt <= now) return "Expired";
    if (expiresAt > now + LONGEST_LIFE_US) return "Future";
    const key = agent + Buffer.from(nonce.buffer, nonce.byteOffset, nonce.length).toString("base64");
    if ((this.seen.get(key) ?? now) > now) return "Duplicate";
    this.seen.set(key, expiresAt);
    if (this.seen.size >= this.sweepSize) this.sweep(now);
    return "Fresh";
  }

  restore(nonces: SeenNonce[]): void {
    for (const [key, expiresAt] of nonces) {
      this.seen.set(key, expiresAt);
      this.stored.add(key);
    }
  }

  /** The nonces to save before stopping, so that their calls are still refused after a restart. */
  unstored(now: Timestamp): SeenNonce[] {
    return [...this.seen].filter(([key, expiresAt]) => expiresAt > now && !this.stored.has(key));
  }

  private sweep(now: Timestamp): void {
    for (const [key, expiresAt] of this.seen) if (expiresAt <= now) this.seen.delete(key);
    this.sweepSize = Math.max(FIRST_SWEEP_SIZE, this.seen.size * 2);
  }
}
