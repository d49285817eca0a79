import type { Environment } from "../base/environment.js";
import type { HeldOp } from "../dht/shard.js";

/** A dependency that comes this soon counts as having come first: Holochain's pass could have begun that much later. */
const GRACE_MS = 50;

/**
 * Holochain's two validation loops each sleep after a pass that leaves an op without a verdict. Nothing wakes them,
 * so one stuck op delays every other op of the DNA. This is that sleep, for one loop.
 */
export class Stall {
  /** The ops that keep the loop sleeping between its passes. */
  readonly stuck = new Set<HeldOp>();
  private state: "awake" | "in grace" | "asleep" | "asleep by chance" = "awake";
  private readonly heldBack: HeldOp[] = [];
  private cancelTimer?: () => void;

  constructor(
    private readonly env: Pick<Environment, "clock" | "chance" | "record">,
    private readonly sleepMs: (stuckCount: number) => number,
    private readonly startPass: (heldBack: HeldOp[]) => void,
  ) {}

  /** True if the op must wait for the loop to wake. */
  holdsBack(held: HeldOp): boolean {
    if (this.state === "awake") return false;
    held.reason = "validation is asleep, as Holochain's is for some seconds after an op that it cannot judge";
    this.heldBack.push(held);
    return true;
  }

  /** After a pass that has left an op unjudged, chance may send it to sleep even if the dependency is about to come. */
  endPass(hasLeftAnOp: boolean): void {
    if (this.state !== "awake") return;
    const sleepMs = this.sleepMs(this.stuck.size);
    if (hasLeftAnOp && this.env.chance("late dependency") === "stalls") {
      this.env.record?.({ type: "luck", chance: "late dependency", answer: "stalls" });
      this.enter("asleep by chance", sleepMs, () => this.wake());
    } else if (this.stuck.size > 0) {
      this.enter("in grace", GRACE_MS, () => this.enter("asleep", sleepMs - GRACE_MS, () => this.wake()));
    }
  }

  /** What this op waited for may have come. */
  unstick(held: HeldOp): void {
    if (this.stuck.delete(held) && this.state === "in grace") this.wake();
  }

  /** A test that has just ended a fault need not sit out a sleep that the fault has caused. */
  cutShort(): void {
    this.stuck.clear();
    if (this.state === "in grace" || this.state === "asleep") this.wake();
  }

  stop(): void {
    this.cancelTimer?.();
  }

  private enter(state: Stall["state"], forMs: number, then: () => void): void {
    this.state = state;
    this.cancelTimer = this.env.clock.setTimer(forMs, "gossip", then);
  }

  private wake(): void {
    this.stop();
    this.state = "awake";
    this.startPass(this.heldBack.splice(0));
  }
}
