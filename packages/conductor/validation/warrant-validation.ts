import { Buffer } from "node:buffer";
import {
  entryTypeOf,
  isAuthentic,
  isPrivate,
  opsOf,
  type AgentKey,
  type ChainOp,
  type CitedAction,
  type Codec,
  type SignedAction,
  type Verdict,
  type Warrant,
  type WarrantProof,
} from "../../protocol/index.js";
import { LocalView } from "../dht/local-view.js";
import type { Member } from "../dht/member.js";
import { invalid, VALID, waitFor } from "./verdicts.js";

type Evidence = Pick<Member, "shard" | "codec" | "behaviour">;
type ForkProof = Extract<WarrantProof, { kind: "ChainFork" }>;

/** Nobody is taken at their word: the node looks at the evidence itself, and has `admit` validate the cited op. */
export function validateWarrant(space: Evidence, { warrantee, proof }: Warrant, admit: (op: ChainOp) => void): Verdict {
  if (proof.kind === "ChainFork") return validateFork(space, warrantee, proof);
  const { shard, codec, behaviour } = space;
  if (Buffer.byteLength(proof.reason) > behaviour.maxWarrantReasonBytes)
    return unfounded("reason exceeds maximum length");
  const signed = shard.content.actions.get(proof.action.hash);
  if (!signed) return waitFor(proof.action.hash);
  if (signed.action.author !== warrantee) return unfounded("action author mismatch");
  if (!isCitedTruly(codec, signed, proof.action)) return unfounded("action signature mismatch");
  const record = new LocalView(shard, null, behaviour).record(signed);
  const op = opsOf(codec, record).find(({ type }) => type === proof.opType);
  if (op && shard.integrated.has(op.hash))
    return shard.isRejected(op.hash) ? VALID : unfounded("Warranted op is valid");
  const entryType = entryTypeOf(signed.action);
  const lacksEntry = entryType !== null && !isPrivate(entryType) && record.entry === null;
  if (lacksEntry && proof.opType !== "RegisterAgentActivity") return waitFor(signed.hash);
  if (!op) return unfounded("The action has no op of that type");
  admit(op);
  return waitFor(signed.hash);
}

function validateFork({ shard, codec, behaviour }: Evidence, warrantee: AgentKey, proof: ForkProof): Verdict {
  const hashes = proof.actions.map(({ hash }) => hash);
  const [one, other] = hashes.map((hash) => shard.content.actions.get(hash));
  if (!one || !other) return waitFor(...hashes.filter((hash) => !shard.content.actions.has(hash)));
  if (one.action.author !== warrantee) return unfounded("chain author mismatch");
  if (other.action.author !== warrantee) return unfounded("action pair author mismatch");
  if (behaviour.checksForkSeq && one.action.seq !== other.action.seq) return unfounded("action pair seq mismatch");
  if (behaviour.checksForkSeq && one.action.seq !== proof.seq) return unfounded("warrant seq mismatch");
  if (one.action.prev !== other.action.prev) return unfounded("action pair prev_action mismatch");
  if (one === other) return unfounded("the action pair is one action");
  const isSigned = isCitedTruly(codec, one, proof.actions[0]) && isCitedTruly(codec, other, proof.actions[1]);
  return isSigned ? VALID : unfounded("action signature mismatch");
}

function isCitedTruly(codec: Codec, signed: SignedAction, { signature }: CitedAction): boolean {
  return isAuthentic(codec, { ...signed, signature });
}

function unfounded(why: string): Verdict {
  return invalid(`A warrant op was found to be invalid. Reason: ${why}`);
}
