import {
  entryTypeOf,
  isPrivate,
  opsOf,
  type AgentKey,
  type ChainOp,
  type Verdict,
  type Warrant,
  type WarrantProof,
} from "../../protocol/index.js";
import { LocalView } from "../dht/local-view.js";
import type { Member } from "../dht/member.js";
import { VALID, waitFor } from "./system.js";

type Evidence = Pick<Member, "shard" | "codec" | "behaviour">;

/** Nobody is taken at their word: the node looks at the evidence itself, and has `admit` validate the cited op. */
export function validateWarrant(space: Evidence, { warrantee, proof }: Warrant, admit: (op: ChainOp) => void): Verdict {
  if (proof.kind === "ChainFork") return validateFork(space, warrantee, proof);
  const { shard } = space;
  const signed = shard.content.actions.get(proof.action.hash);
  if (!signed) return waitFor([proof.action.hash]);
  if (signed.action.author !== warrantee) return unfounded("action author mismatch");
  const record = new LocalView(shard, null, space.behaviour).record(signed);
  const op = opsOf(space.codec, record).find(({ type }) => type === proof.opType);
  if (op && shard.integrated.has(op.hash))
    return shard.isRejected(op.hash) ? VALID : unfounded("Warranted op is valid");
  const entryType = entryTypeOf(signed.action);
  const lacksEntry = entryType !== null && !isPrivate(entryType) && record.entry === null;
  if (lacksEntry && proof.opType !== "RegisterAgentActivity") return waitFor([signed.hash]);
  if (!op) return unfounded("The action has no op of that type");
  admit(op);
  return waitFor([signed.hash]);
}

function validateFork({ shard }: Evidence, warrantee: AgentKey, proof: WarrantProof & { kind: "ChainFork" }): Verdict {
  const hashes = proof.actions.map(({ hash }) => hash);
  const [one, other] = hashes.map((hash) => shard.content.actions.get(hash));
  if (!one || !other) return waitFor(hashes.filter((hash) => !shard.content.actions.has(hash)));
  if (one.action.author !== warrantee) return unfounded("chain author mismatch");
  if (other.action.author !== warrantee) return unfounded("action pair author mismatch");
  return one !== other && one.action.prev === other.action.prev ? VALID : unfounded("action pair seq mismatch");
}

function unfounded(why: string): Verdict {
  return { kind: "invalid", reason: `A warrant op was found to be invalid. Reason: ${why}` };
}
