import type { AgentKey, CellId } from "../../protocol/index.js";
import { SLOW_CALL_MS } from "../base/chance.js";
import type { StoredChange } from "../base/changes.js";
import type { Change, ConductorConfig, Environment } from "../base/environment.js";
import { Keystore } from "../base/keystore.js";
import { Nonces } from "../base/nonces.js";
import { CoverageReporter } from "./coverage-reporter.js";
import { Slots } from "./slots.js";
import { Stages } from "./stages.js";
import { switchable } from "./switchable.js";
import { Ticker } from "./ticker.js";

/** As on Holochain, for all the cells of a conductor together. */
const POST_COMMITS_AT_ONCE = 5;

export interface AppSignal {
  cell: CellId;
  /** Null for a direct signal, which has a sender instead. */
  zome: string | null;
  payload: Uint8Array;
  from?: AgentKey;
}

/** What every part of one conductor shares. It knows none of them. */
export class Runtime {
  readonly env: Environment;
  readonly switchOff: () => void;
  readonly stages: Stages;
  readonly keystore: Keystore;
  readonly ticker: Ticker;
  readonly coverage?: CoverageReporter;
  /** Of calls from clients and from peers alike. */
  readonly nonces = new Nonces();
  readonly postCommitSlots = new Slots(POST_COMMITS_AT_ONCE);
  isStopped = false;
  /** How many zome calls are under way just now. */
  runningCalls = 0;
  private idCount = 0;

  constructor(
    outer: Environment,
    readonly config: ConductorConfig,
    readonly emitSignal: (signal: AppSignal) => void,
  ) {
    ({ env: this.env, switchOff: this.switchOff } = switchable(outer));
    this.stages = new Stages(this.env);
    this.ticker = new Ticker(this.env, this.stages);
    this.keystore = new Keystore(this.env.randomBytes, (change) => this.save(change));
    if (outer.coverage)
      this.coverage = new CoverageReporter(outer.coverage, (code, line) =>
        outer.library.load(code, line, config.zomeLimits),
      );
  }

  save(change: StoredChange | Change): void {
    this.env.store.append(change);
    this.env.store.flush();
  }

  /** Null as a rule. Where chance lets a signal and an answer change places, it settles when the first may follow. */
  givingWay(): Promise<void> | null {
    const { env } = this;
    if (env.chance("signal and answer") === "in order") return null;
    env.record?.({ type: "luck", chance: "signal and answer", answer: "swapped" });
    return this.wait(1);
  }

  /** Null as a rule. Where chance slows a call that has others beside it, it settles when that call may end. */
  lagging(): Promise<void> | null {
    const answer = this.runningCalls > 1 ? this.env.chance("slow call") : "on time";
    if (answer === "on time") return null;
    this.env.record?.({ type: "luck", chance: "slow call", answer });
    return this.wait(SLOW_CALL_MS);
  }

  private wait(delayMs: number): Promise<void> {
    return this.stages.track(() => new Promise<void>((resolve) => this.env.clock.setTimer(delayMs, "call", resolve)));
  }

  /** An id for a message, a request or a call, which no other in the scenario has. */
  nextId(prefix: string): string {
    return `${this.config.node}.${this.config.life}.${prefix}${++this.idCount}`;
  }
}
