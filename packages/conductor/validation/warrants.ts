import { Buffer } from "node:buffer";
import {
  warrantOp,
  type AgentKey,
  type CitedAction,
  type Op,
  type SignedAction,
  type WarrantOp,
  type WarrantProof,
} from "../../protocol/index.js";
import type { Member } from "../dht/member.js";
import { authorOf } from "../dht/shard.js";

/** Accuses the authors of invalid ops and of forked chains. */
export class Warrants {
  constructor(
    private readonly member: Member,
    private readonly publish: (warrant: WarrantOp) => void,
  ) {}

  /** Looks at an op that has just been integrated. A `reason` says why it was rejected. */
  review(op: Op, reason: string | undefined): void {
    if (reason !== undefined) this.accuse(op, reason);
    if (op.type !== "Warrant") this.checkForFork(op.signed);
  }

  /** Reports a rejected op, and accuses its author unless someone has already done so for that action. */
  private accuse(op: Op, reason: string): void {
    const { env, dna, behaviour } = this.member;
    const author = authorOf(op);
    const action = op.type === "Warrant" ? null : op.signed.hash;
    env.record?.({ type: "op-rejected", dna, op: op.hash, opType: op.type, action, author, reason });
    env.log("warn", `Rejected a ${op.type} op of ${author}: ${reason}`);
    if (op.type === "Warrant") return;
    if (this.isAccused(author, (proof) => proof.kind === "InvalidChainOp" && proof.action.hash === action)) return;
    const cited = clipped(reason, behaviour.maxWarrantReasonBytes);
    this.issue(author, { kind: "InvalidChainOp", action: cite(op.signed), opType: op.type, reason: cited }, reason);
  }

  private checkForFork(signed: SignedAction): void {
    const { author, prev, seq } = signed.action;
    const rival = prev && this.member.successors.get(prev);
    if (!rival || rival.hash === signed.hash || rival.action.author !== author) return;
    if (this.isAccused(author, (proof) => proof.kind === "ChainFork" && proof.seq === seq)) return;
    const reason = `The chain forks at action ${seq}`;
    this.issue(author, { kind: "ChainFork", actions: [cite(signed), cite(rival)], seq }, reason);
  }

  private isAccused(agent: AgentKey, isSameCharge: (proof: WarrantProof) => boolean): boolean {
    const { shard } = this.member;
    const inLimbo = Array.from(shard.limbo.values(), ({ op }) => op).filter((op) => op.type === "Warrant");
    return [...shard.warrantsAgainst(agent), ...inLimbo].some(
      ({ signed: { warrant } }) => warrant.warrantee === agent && isSameCharge(warrant.proof),
    );
  }

  private issue(warrantee: AgentKey, proof: WarrantProof, reason: string): void {
    const { env, dna, codec, agents, runtime } = this.member;
    const [author] = agents;
    if (!author) return;
    const warrant = { author, timestamp: env.clock.nowUs(), warrantee, proof };
    const op = warrantOp(codec, { warrant, signature: runtime.keystore.sign(author, codec.warrantBytes(warrant)) });
    env.record?.({ type: "warrant-issued", dna, op: op.hash, warrantee, reason });
    this.publish(op);
  }
}

function cite({ hash, signature }: SignedAction): CitedAction {
  return { hash, signature };
}

/** To whole characters. */
function clipped(text: string, maxBytes: number): string {
  if (Buffer.byteLength(text) <= maxBytes) return text;
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(maxBytes)).read);
}
