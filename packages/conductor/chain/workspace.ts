import {
  actionOf,
  signAction,
  type ActionData,
  type ActionHash,
  type AgentKey,
  type ChainHead,
  type ChainOp,
  type ChainRecord,
  type Entry,
  type HostFunctionName,
  type Timestamp,
} from "../../protocol/index.js";
import { ConductorError } from "../base/errors.js";
import { debugHead } from "../wording/rust-debug.js";
import { authoredOps, recordOf } from "./authored-ops.js";
import { OpIndex } from "./op-index.js";
import { headAt, type SourceChain } from "./source-chain.js";

/** Is shown each host call of a rehearsal, and gives the answer that the zome is to get. It may throw a HostError. */
type Overhear = (name: HostFunctionName, input: unknown, answer: unknown) => unknown;

export interface Rehearsal {
  overhear?: Overhear;
  /** It reached outside its cell, so it could not be run to its end. */
  isCutShort: boolean;
  /** Gives true for an op that the DNA's validation need not see. */
  skips?: (op: ChainOp) => boolean;
  /** The last op that the DNA's validation was asked about. */
  lastJudged?: ChainOp;
}

/** What one call has written so far. It reaches the chain whole or not at all. */
export class Workspace {
  readonly records: ChainRecord[] = [];
  readonly scheduled: { zome: string; fn: string }[] = [];
  /** The chain's head when the call began. */
  readonly base: ChainHead;
  /** Absent until something is written. */
  index: OpIndex | undefined;
  /** Set on one that will never be committed. */
  rehearsal?: Rehearsal;
  private isStrict = false;

  constructor(
    readonly chain: SourceChain,
    private readonly seedOf: (agent: AgentKey) => Uint8Array,
    readonly isForInit: boolean = false,
  ) {
    this.base = chain.head;
  }

  get head(): ChainHead {
    return this.records.length > 0 ? headAt(this.records[this.records.length - 1]) : this.base;
  }

  write(data: ActionData, entry: Entry | null, ordering: "strict" | "relaxed", nowUs: Timestamp): ActionHash {
    const record = this.signAfter(this.head, data, entry, Math.max(nowUs, this.head.timestamp + 1));
    this.records.push(record);
    this.index ??= new OpIndex();
    for (const op of authoredOps(this.chain.codec, record).own) this.index.add(op);
    this.isStrict ||= ordering === "strict";
    return record.signed.hash;
  }

  /** The records to append, rebased if the head has moved and every write allows that. */
  onCurrentHead(): ChainRecord[] {
    let head = this.chain.head;
    if (head.hash === this.base.hash || this.records.length === 0) return this.records;
    if (this.isStrict) throw headMoved(this.base, head);
    return this.records.map(({ signed: { action }, entry }) => {
      const rebased = this.signAfter(head, action, entry, Math.max(action.timestamp, head.timestamp));
      head = headAt(rebased);
      return rebased;
    });
  }

  private signAfter(head: ChainHead, data: ActionData, entry: Entry | null, timestamp: Timestamp): ChainRecord {
    const action = actionOf(data, { author: this.chain.author, timestamp, seq: head.seq + 1, prev: head.hash });
    const { codec } = this.chain;
    return recordOf(codec, signAction(codec, action, this.seedOf(codec.signerOf(action))), entry);
  }
}

function headMoved(base: ChainHead, head: ChainHead): ConductorError {
  return new ConductorError(
    "Source chain error: Attempted to commit a bundle to the source chain, but the source chain head has moved " +
      `since the bundle began. Bundle head: Some(ActionHash(${base.hash})), Current head: Some(${debugHead(head)})`,
    "Another call committed to this cell while this one ran. Call again, or write with ChainTopOrdering::Relaxed.",
  );
}
