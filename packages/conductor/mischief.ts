import {
  signAction,
  type Action,
  type ActionData,
  type ActionHash,
  type ActionHeader,
  type AgentKey,
  type CallResponse,
  type CellId,
  type Entry,
  type ZomeCall,
} from "../protocol/index.js";
import type { Cell } from "./cell/cell.js";
import type { Cells } from "./cell/cells.js";
import { reportCommit } from "./cell/commit.js";
import { authoredOps } from "./chain/authored-ops.js";
import { callRemote, sendSignal } from "./peers/remote-calls.js";

const GENESIS_LENGTH = 3;

export interface Forgery {
  data: ActionData;
  entry?: Entry | null;
  header?: Partial<ActionHeader>;
  badSignature?: boolean;
}

/** What an agent with a tampered conductor could do, for testing what honest ones make of it. */
export class Mischief {
  constructor(private readonly cells: Pick<Cells, "get">) {}

  skipValidation(id: CellId, isOn: boolean): void {
    this.cell(id).skipsValidation = isOn;
  }

  /** Commits any action at all. One that its named author did not sign is sent once and kept nowhere. */
  forgeAction(id: CellId, { data, entry = null, header, badSignature }: Forgery): ActionHash {
    const cell = this.cell(id);
    const { head } = cell.chain;
    const timestamp = Math.max(cell.runtime.env.clock.nowUs(), head.timestamp + 1);
    const action: Action = { ...data, author: id.agent, timestamp, seq: head.seq + 1, prev: head.hash, ...header };
    const isCounterfeit = badSignature === true || action.author !== id.agent;
    const signed = signAction(cell.chain.codec, action, cell.runtime.keystore.seedOf(id.agent));
    if (!isCounterfeit) {
      const record = { signed, entry };
      cell.append([record]);
      reportCommit(cell, [record]);
      return signed.hash;
    }
    const signature = Uint8Array.from(signed.signature, (byte, index) =>
      badSignature && index === 0 ? byte ^ 1 : byte,
    );
    cell.space.publisher.sendOnce(authoredOps(cell.chain.codec, { signed: { ...signed, signature }, entry }).published);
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
    const head = records[atSeq - 1].signed.hash;
    cell.runtime.save({ type: "cell-rewind", cell: id, head });
    cell.chain.rewind(head);
  }

  /** Any payload to a zome's `recv_remote_signal`. With `claimedSender` the signature will not fit. */
  forgeSignal(id: CellId, signal: { to: AgentKey; zome: string; payload: Uint8Array; claimedSender?: AgentKey }): void {
    const sender = { agent: id.agent, messenger: this.cell(id).space.messenger };
    sendSignal(sender, [signal.to], { ...signal, fromAgent: signal.claimedSender });
  }

  /** Calls any function of another agent's cell, whose grants decide as always. */
  async forgeCall(id: CellId, to: AgentKey, call: ZomeCall): Promise<CallResponse> {
    return callRemote({ agent: id.agent, messenger: this.cell(id).space.messenger }, to, call);
  }

  private cell(id: CellId): Cell {
    const cell = this.cells.get(id);
    if (!cell) throw new Error(`This conductor has no cell of the agent ${id.agent} in the DNA ${id.dna}.`);
    return cell;
  }
}
