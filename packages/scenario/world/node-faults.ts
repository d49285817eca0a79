import type { Backend, Node } from "../../backends/index.js";
import type { Stage } from "../../conductor/index.js";
import { PartitionRule } from "../../network/index.js";
import { shown } from "../input/checks.js";
import type { Fault, FaultLedger } from "./fault-ledger.js";

/** A workflow that `conductor.pause` has halted. */
export interface PausedStage {
  /** Lets one op, commit or callback through. False if none was waiting. */
  step(): Promise<boolean>;
  /** Lets it go on, starting with the work that has piled up. */
  resume(): Promise<void>;
}

const STAGES: readonly Stage[] = ["validation", "integration", "commit", "publishing", "post_commit"];

/** The faults that concern one conductor alone. */
export class NodeFaults {
  /** How to note the end of each pause that is in force. */
  readonly #pauses = new Set<() => void>();
  #offline?: Fault;
  #recordSkewEnd?: () => void;

  constructor(
    private readonly backend: Backend,
    private readonly ledger: FaultLedger,
    private readonly node: Node,
  ) {}

  async goOffline(): Promise<void> {
    if (this.#offline) return;
    const nodes = [this.node.id];
    const name = `${this.node.id} is offline`;
    const rule = new PartitionRule(name, { sides: [nodes], isolates: true, bounces: true });
    this.#offline = this.ledger.impose({ kind: "offline", name, nodes }, [rule], () => (this.#offline = undefined));
  }

  async goOnline(): Promise<void> {
    await this.#offline?.heal();
  }

  async setClockOffset(offsetMs: number): Promise<void> {
    if (!Number.isFinite(offsetMs)) {
      throw new TypeError(`A clock offset must be a number of milliseconds, but got ${shown(offsetMs)}.`);
    }
    await this.node.setClockOffset(offsetMs);
    this.#recordSkewEnd?.();
    const name = `${this.node.id}'s clock is ${Math.abs(offsetMs)} ms ${offsetMs < 0 ? "behind" : "ahead"}`;
    this.#recordSkewEnd =
      offsetMs === 0 ? undefined : this.ledger.record({ kind: "clock", name, nodes: [this.node.id] });
  }

  async pause(stage: Stage): Promise<PausedStage> {
    if (!STAGES.includes(stage)) {
      throw new TypeError(`The stage to pause must be one of ${STAGES.join(", ")}, but got ${shown(stage)}.`);
    }
    const { backend, node } = this;
    await node.control("stages.pause", stage);
    const name = `${node.id}'s ${stage} is paused`;
    const recordEnd = this.ledger.record({ kind: "pause", name, nodes: [node.id] });
    this.#pauses.add(recordEnd);
    return {
      step: async () => {
        const didWork = await node.control("stages.step", stage);
        await backend.delivered();
        return didWork;
      },
      resume: async () => {
        if (!this.#pauses.delete(recordEnd)) return;
        recordEnd();
        if (node.isRunning) await node.control("stages.resume", stage);
        await backend.delivered();
      },
    };
  }

  /** A conductor that stops forgets its pauses, so their handles must not resume a later one. */
  forgetPauses(): void {
    for (const recordEnd of this.#pauses) recordEnd();
    this.#pauses.clear();
  }
}
