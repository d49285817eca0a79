import type { Backend } from "../../backends/index.js";
import { LateRecordsRule, type NodeId, type Rule } from "../../network/index.js";
import type { FaultKind } from "../../trace/index.js";

/** A fault that is in force. */
export interface Fault {
  /** Ends the fault, and has the conductors make up for what they missed. Calling it again does nothing. */
  heal(): Promise<void>;
}

export interface FaultSpec {
  kind: FaultKind;
  name: string;
  nodes?: NodeId[];
}

/** The faults of one network: which are in force, and how each ends. */
export class FaultLedger {
  readonly #heals = new Set<() => Promise<void>>();
  #count = 0;

  constructor(private readonly backend: Backend) {}

  /** Puts rules in force, before any request that the test makes afterwards. `onEnd` runs once they are gone. */
  impose(spec: FaultSpec, rules: Rule[], onEnd?: () => void): Fault {
    const { backend } = this;
    for (const rule of rules) backend.rules.add(rule);
    backend.rulesChanged();
    const recordEnd = this.record(spec);
    const heal = async (): Promise<void> => {
      if (!this.#heals.delete(heal)) return;
      for (const rule of rules) backend.rules.remove(rule);
      recordEnd();
      onEnd?.();
      backend.rulesChanged();
      await catchUp(backend);
    };
    this.#heals.add(heal);
    return { heal };
  }

  /** A setting of the whole scenario, which no healing ends. */
  makeRecordsLate(delayMs: number): void {
    const { backend } = this;
    const rule = new LateRecordsRule(`lateRecords(${delayMs})`, delayMs, () => backend.clock.nowUs());
    backend.rules.add(rule);
    backend.rulesChanged();
    this.record({ kind: "delay", name: rule.name });
  }

  async healAll(): Promise<void> {
    // Newest first, so that what a hold lets go is not lost to a later rule.
    await Promise.all([...this.#heals].reverse().map((heal) => heal()));
  }

  /** The network is ending. To heal a fault afterwards does nothing, since no conductor would answer. */
  abandon(): void {
    this.#heals.clear();
  }

  /** Notes a fault in the trace. Returns a function that notes its end. */
  record(spec: FaultSpec): () => void {
    const fault = `fault ${++this.#count}`;
    this.backend.log?.record(null, { type: "fault-began", fault, ...spec });
    return () => this.backend.log?.record(null, { type: "fault-ended", fault });
  }
}

/** Waits for what was let go to arrive, and has gossip go at once rather than at its next round. */
async function catchUp(backend: Backend): Promise<void> {
  await backend.delivered();
  const running = backend.nodes.filter(({ isRunning }) => isRunning);
  const outcomes = await Promise.allSettled(running.map((node) => node.control("gossipNow")));
  // A node that has gone down meanwhile has no need to gossip.
  for (const [index, outcome] of outcomes.entries())
    if ("reason" in outcome && running[index].isRunning) throw outcome.reason;
  await backend.delivered();
}
