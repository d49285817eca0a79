import type { HostFunctionName, Timestamp } from "../../protocol/index.js";
import { ZomeError, type Eventual } from "../../ribosome/index.js";
import type { Environment } from "../base/environment.js";

/** A TypeScript zome uses these answers without waiting. None of them shows anything outside the call. */
const ANSWERED_AT_ONCE = new Set<HostFunctionName>([
  "sys_time",
  "random_bytes",
  "call_info",
  "dna_info",
  "zome_info",
  "trace",
  "schedule",
]);

/** How long a call works before the rest of its conductor gets a turn. */
const SLICE_US = 25_000;
/** What a virtual clock charges. Both are about what Holochain takes. */
const COST_US = { read: 500, other: 50 };

/** After this many readings of the clock with nothing done between them, the zome is taken to be sleeping. */
const READINGS_BEFORE_SLEEP = 8;
const LEAST_STEP_US = 50;
/** Each reading then adds this share of the sleep so far, which is the most that a sleep can overshoot by. */
const STEP_SHARE = 1 / 64;
const LONGEST_SLEEP_US = 600_000_000;

/**
 * The time of one running call. On Holochain a call has a thread of its own, so data arrives while it runs.
 * Here it shares the conductor's thread, and gives way from time to time.
 *
 * The HDK has no sleep, so zomes wait by reading `sys_time` in a loop. Such a loop sees its own time run ahead of the
 * conductor's clock, and so ends soon. Whatever the call does next waits until the clock has caught up.
 */
export class Pace {
  private ownUs = 0;
  private isAhead = false;
  private readings = 0;
  private sleepingSinceUs = 0;
  /** Work that a virtual clock has not been charged for yet. */
  private workUs = 0;
  /** By a real clock. */
  private sliceEndUs: Timestamp | undefined;
  private waiting: Promise<void> | undefined;

  constructor(private readonly env: Pick<Environment, "clock">) {}

  nowUs(): Timestamp {
    this.ownUs = Math.max(this.ownUs, this.env.clock.nowUs());
    if (++this.readings <= READINGS_BEFORE_SLEEP) return (this.sleepingSinceUs = this.ownUs);
    const sleptUs = this.ownUs - this.sleepingSinceUs;
    if (sleptUs > LONGEST_SLEEP_US) {
      throw new ZomeError(
        `The zome read sys_time in a loop for ${LONGEST_SLEEP_US / 60e6} minutes.\n` +
          "It may be in an endless loop. Holochain's metering would have ended it by now.",
      );
    }
    this.isAhead = true;
    return (this.ownUs += Math.max(LEAST_STEP_US, Math.floor(sleptUs * STEP_SHARE)));
  }

  /** Settles when the host function may run. Those that had to wait run in the order in which they were asked for. */
  before(name: HostFunctionName, isRead: boolean): Eventual<void> {
    if (ANSWERED_AT_ONCE.has(name)) return;
    this.readings = 0;
    const { clock } = this.env;
    if (clock.skip) {
      this.workUs += isRead ? COST_US.read : COST_US.other;
      if (this.workUs >= SLICE_US) this.linger(this.workUs);
    } else if (clock.nowUs() > (this.sliceEndUs ??= clock.nowUs() + SLICE_US)) {
      this.linger(1000);
    }
    return this.catchUp();
  }

  /** Puts the call's next step off by this long. */
  linger(delayUs: number): void {
    this.ownUs = Math.max(this.ownUs, this.env.clock.nowUs()) + delayUs;
    this.isAhead = true;
  }

  /** Settles when the conductor's clock has reached the call's own time. */
  catchUp(): Eventual<void> {
    if (!this.isAhead && !this.waiting) return;
    const dueUs = this.ownUs;
    this.isAhead = false;
    this.workUs = 0;
    const waiting = this.waiting ? this.waiting.then(() => this.reach(dueUs)) : this.reach(dueUs);
    if (!waiting) return;
    this.waiting = waiting;
    return waiting.then(() => {
      this.sliceEndUs = undefined;
      if (this.waiting === waiting) this.waiting = undefined;
    });
  }

  private reach(dueUs: Timestamp): Promise<void> | undefined {
    const { clock } = this.env;
    const delayMs = (dueUs - clock.nowUs()) / 1000;
    if (clock.skip && (delayMs <= 0 || clock.skip(delayMs))) return undefined;
    // A real timer may fire a little early.
    return new Promise<void>((resolve) => clock.setTimer(Math.max(0, delayMs), "call", resolve)).then(() =>
      clock.nowUs() < dueUs ? this.reach(dueUs) : undefined,
    );
  }
}
