import type { ActionHash, AgentKey, ChainHead, ChainOp, ChainRecord, Codec } from "../../protocol/index.js";
import { authoredOps } from "./authored-ops.js";
import { Grants } from "./grants.js";
import { OpIndex } from "./op-index.js";

/** What an agent has committed in one cell. */
export class SourceChain {
  readonly records: ChainRecord[] = [];
  readonly index = new OpIndex();
  readonly grants = new Grants();
  isInitialized = false;

  constructor(
    readonly author: AgentKey,
    readonly codec: Codec,
  ) {}

  get head(): ChainHead {
    return headAt(this.records[this.records.length - 1]);
  }

  append(records: readonly ChainRecord[]): void {
    for (const record of records) {
      this.records.push(record);
      for (const op of authoredOps(this.codec, record).own) this.index.add(op);
      this.grants.note(record);
      this.isInitialized ||= record.signed.action.type === "InitZomesComplete";
    }
  }

  /** What only a dishonest agent does: the next action will fork the chain. */
  rewind(head: ActionHash): void {
    this.records.length = this.records.findIndex((record) => record.signed.hash === head) + 1;
  }

  publishedOps(): ChainOp[] {
    return this.records.flatMap((record) => authoredOps(this.codec, record).published);
  }
}

export function headAt({ signed }: ChainRecord): ChainHead {
  return { hash: signed.hash, seq: signed.action.seq, timestamp: signed.action.timestamp };
}
