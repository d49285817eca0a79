import {
  signAction,
  type Action,
  type ActionData,
  type ActionHash,
  type ActionHeader,
  type AgentKey,
  type CellId,
  type Entry,
} from "../protocol/index.js";
import type { Cell } from "./cell/cell.js";
import { reportCommit } from "./cell/commit.js";
import { authoredOps } from "./chain/authored-ops.js";
import type { Conductor } from "./conductor.js";
import { sendSignal } from "./peers/remote-calls.js";

const GENESIS_LENGTH = 3;

export interface Forgery {
  data: ActionData;
  entry?: Entry | null;
  header?: Partial<ActionHeader>;
  badSignature?: boolean;
}

/** What an agent with a tampered conductor could do, for testing what honest ones make of it. */
export class Mischief {
  constructor(private readonly conductor: Conductor) {}

  skipValidation(id: CellId, isOn: boolean): void {
    this.cell(id).skipsValidation = isOn;
  }

  /** Commits any action at all. One that its named author did not sign is sent once and kept nowhere. */
  forgeAction(id: CellId, { data, entry = null, header, badSignature }: Forgery): ActionHash {
    const cell = this.cell(id);
    const { head } = cell.chain;
    const timestamp = Math.max(this.conductor.env.clock.nowUs(), head.timestamp + 1);
    const action: Action = { ...data, author: id.agent, timestamp, seq: head.seq + 1, prev: head.hash, ...header };
    const isCounterfeit = badSignature === true || action.author !== id.agent;
    const signed = signAction(cell.codec, action, this.conductor.keystore.seedOf(id.agent));
    if (!isCounterfeit) {
      const record = { signed, entry };
      cell.append([record]);
      reportCommit(cell, [record]);
      return signed.hash;
    }
    const signature = Uint8Array.from(signed.signature, (byte, index) =>
      badSignature && index === 0 ? byte ^ 1 : byte,
    );
    cell.space.publisher.sendOnce(authoredOps(cell.codec, { signed: { ...signed, signature }, entry }).published);
    return signed.hash;
  }

  /** The next write gets the number `atSeq` a second time. */
  forkChain(id: CellId, atSeq: number): void {
    const cell = this.cell(id);
    const { records } = cell.chain;
    if (!Number.isInteger(atSeq) || atSeq < GENESIS_LENGTH || atSeq >= records.length) {
      throw new RangeError(
        `This chain can fork at an action from ${GENESIS_LENGTH} to ${records.length - 1}, not at ${atSeq}.`,
      );
    }
    cell.keep({ type: "cell-rewind", cell: id, head: records[atSeq - 1].signed.hash });
  }

  /** Any payload to a zome's `recv_remote_signal`. With `claimedSender` the signature will not fit. */
  forgeSignal(id: CellId, signal: { to: AgentKey; zome: string; payload: Uint8Array; claimedSender?: AgentKey }): void {
    sendSignal(this.cell(id), [signal.to], {
      zome: signal.zome,
      payload: signal.payload,
      fromAgent: signal.claimedSender,
    });
  }

  private cell(id: CellId): Cell {
    const cell = this.conductor.cell(id);
    if (!cell) throw new Error(`This conductor has no cell of the agent ${id.agent} in the DNA ${id.dna}.`);
    return cell;
  }
}
