import type { ActionHash, Verdict } from "../../protocol/index.js";

export const VALID: Verdict = { kind: "valid" };

export function invalid(reason: string): Verdict {
  return { kind: "invalid", reason };
}

export function waitFor(...hashes: ActionHash[]): Verdict {
  return { kind: "unresolved", dependencies: { kind: "hashes", hashes } };
}
