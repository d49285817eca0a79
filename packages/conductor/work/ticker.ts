import type { Timestamp } from "../../protocol/index.js";
import type { Clock, Environment } from "../base/environment.js";
import type { Stages } from "./stages.js";

const TICK_US = 100_000;

interface Job {
  tickUs: Timestamp;
  run(tickUs: Timestamp): Promise<void>;
  cancelTimer(): void;
}

/**
 * Holochain's scheduler, of which a conductor has one. Every 100 ms it starts all functions that are due, together,
 * and it starts no more until all of those have ended.
 */
export class Ticker {
  private readonly jobs = new Set<Job>();
  private isRunning = false;

  constructor(
    private readonly env: Pick<Environment, "clock" | "chance" | "record">,
    private readonly stages: Pick<Stages, "track">,
  ) {}

  private get clock(): Clock {
    return this.env.clock;
  }

  /** Runs the job at the first tick from that time on. Returns a function that cancels it. */
  at(dueUs: Timestamp, run: Job["run"]): () => void {
    const nowUs = this.clock.nowUs();
    const tickUs = Math.max(Math.ceil(dueUs / TICK_US), Math.floor(nowUs / TICK_US) + 1) * TICK_US;
    const cancelTimer = this.clock.setTimer(Math.ceil((tickUs - nowUs) / 1000), "schedule", () => this.tick(tickUs));
    const job = { tickUs, run, cancelTimer };
    this.jobs.add(job);
    return () => this.remove(job);
  }

  private tick(tickUs: Timestamp): void {
    const due = [...this.jobs].filter((job) => job.tickUs <= tickUs);
    if (this.isRunning) return this.tickAgain(due, tickUs + TICK_US);
    this.isRunning = true;
    for (const job of due) this.remove(job);
    if (due.length > 1 && this.env.chance("due together") === "reversed") {
      this.env.record?.({ type: "luck", chance: "due together", answer: "reversed" });
      due.reverse();
    }
    void this.stages.track(async () => {
      await Promise.allSettled(due.map((job) => job.run(tickUs)));
      this.isRunning = false;
    });
  }

  private tickAgain(due: Job[], tickUs: Timestamp): void {
    for (const job of due) {
      job.cancelTimer();
      job.tickUs = tickUs;
      job.cancelTimer = this.clock.setTimer(TICK_US / 1000, "schedule", () => this.tick(tickUs));
    }
  }

  private remove(job: Job): void {
    this.jobs.delete(job);
    job.cancelTimer();
  }
}
