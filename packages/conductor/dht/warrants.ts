import { Buffer } from "node:buffer";
import {
  warrantOp,
  type AgentKey,
  type ChainOp,
  type CitedAction,
  type Op,
  type SignedAction,
  type WarrantProof,
} from "../../protocol/index.js";
import { authorOf } from "./shard.js";
import type { Space } from "./space.js";

/** Reports a rejected op, and accuses its author unless someone has already done so for that action. */
export function warrantInvalid(space: Space, op: Op, reason: string): void {
  const author = authorOf(op);
  const action = op.type === "Warrant" ? null : op.signed.hash;
  space.env.record?.({ type: "op-rejected", dna: space.dna, op: op.hash, opType: op.type, action, author, reason });
  space.env.log("warn", `Rejected a ${op.type} op of ${author}: ${reason}`);
  if (op.type === "Warrant") return;
  const isWarranted = proofsAgainst(space, author).some(
    (proof) => proof.kind === "InvalidChainOp" && proof.action.hash === action,
  );
  if (isWarranted) return;
  const cited = clipped(reason, space.behaviour.maxWarrantReasonBytes);
  issue(space, author, { kind: "InvalidChainOp", action: cite(op.signed), opType: op.type, reason: cited }, reason);
}

export function warrantForks(space: Space, { signed }: ChainOp): void {
  const { author, prev, seq } = signed.action;
  if (prev === null) return;
  const rival = space.successors.get(prev);
  if (!rival) space.successors.set(prev, signed);
  if (!rival || rival.hash === signed.hash || rival.action.author !== author) return;
  if (proofsAgainst(space, author).some((proof) => proof.kind === "ChainFork" && proof.seq === seq)) return;
  issue(
    space,
    author,
    { kind: "ChainFork", actions: [cite(signed), cite(rival)], seq },
    `The chain forks at action ${seq}`,
  );
}

function proofsAgainst({ shard }: Space, agent: AgentKey): WarrantProof[] {
  const inLimbo = Array.from(shard.limbo.values(), ({ op }) => op).filter((op) => op.type === "Warrant");
  return [...shard.warrantsAgainst(agent), ...inLimbo]
    .map((op) => op.signed.warrant)
    .filter(({ warrantee }) => warrantee === agent)
    .map(({ proof }) => proof);
}

function issue(space: Space, warrantee: AgentKey, proof: WarrantProof, reason: string): void {
  const [author] = space.agents;
  if (!author) return;
  const warrant = { author, timestamp: space.env.clock.nowUs(), warrantee, proof };
  const signature = space.conductor.keystore.sign(author, space.codec.warrantBytes(warrant));
  const op = warrantOp(space.codec, { warrant, signature });
  space.env.record?.({ type: "warrant-issued", dna: space.dna, op: op.hash, warrantee, reason });
  space.keep({ type: "space-integrated", dna: space.dna, atUs: warrant.timestamp, ops: [op], rejections: [] });
  space.integrated([op]);
  space.publisher.publish([op]);
}

function cite({ hash, signature }: SignedAction): CitedAction {
  return { hash, signature };
}

/** To whole characters. */
function clipped(text: string, maxBytes: number): string {
  if (Buffer.byteLength(text) <= maxBytes) return text;
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(maxBytes)).read);
}
