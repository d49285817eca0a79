import type { ActionHash, ChainOp, SignedAction, Verdict } from "../../protocol/index.js";
import type { LocalView } from "../dht/local-view.js";
import type { Member } from "../dht/member.js";
import { checkOp, systemDependencies } from "./system-checks.js";

export const VALID: Verdict = { kind: "valid" };

export function waitFor(hashes: ActionHash[]): Verdict {
  return { kind: "unresolved", dependencies: { kind: "hashes", hashes } };
}

export function systemValidate({ codec, dna }: Pick<Member, "codec" | "dna">, view: LocalView, op: ChainOp): Verdict {
  const missing = systemDependencies(op).filter((hash) => !view.action(hash));
  if (missing.length > 0) return waitFor(missing);
  const reason = checkOp(op, { codec, dna, action: (hash) => (view.action(hash) as SignedAction).action });
  return reason === null ? VALID : { kind: "invalid", reason };
}
