import type { Schedule, Timestamp } from "../../protocol/index.js";
import { holochainText } from "../base/errors.js";
import type { Author } from "./author.js";
import type { Commits } from "./commit.js";
import { nextCronTime } from "./cron.js";

interface Scheduled {
  zome: string;
  fn: string;
  schedule: Schedule | null;
  cancel?: () => void;
}

/** A cell's scheduled functions. Those with a cron expression outlive a restart. */
export class Schedules {
  private readonly byName = new Map<string, Scheduled>();

  constructor(
    private readonly cell: Author,
    private readonly commits: Commits,
  ) {}

  /** The host function `schedule`: a first run at the next tick, with no schedule as its input. */
  add(zome: string, fn: string): void {
    this.set({ zome, fn, schedule: null }, this.nowUs);
  }

  restore({ zome, fn, cron }: { zome: string; fn: string; cron: string | null }): void {
    if (cron === null) this.byName.delete(keyOf({ zome, fn }));
    else this.byName.set(keyOf({ zome, fn }), { zome, fn, schedule: { kind: "cron", expression: cron } });
  }

  start(): void {
    for (const scheduled of [...this.byName.values()]) this.set(scheduled, this.nowUs);
  }

  stop(): void {
    for (const { cancel } of this.byName.values()) cancel?.();
  }

  private get nowUs(): Timestamp {
    return this.cell.runtime.env.clock.nowUs();
  }

  private set(scheduled: Scheduled, fromUs: Timestamp): void {
    const { schedule } = scheduled;
    const dueUs =
      schedule?.kind === "cron" ? nextCronTime(schedule.expression, fromUs) : fromUs + (schedule?.delayUs ?? 0);
    this.replace(scheduled, dueUs === null ? null : scheduled);
    if (dueUs === null || !this.cell.isRunning) return;
    scheduled.cancel = this.cell.runtime.ticker.at(dueUs, (tickUs) => this.dispatch(scheduled, tickUs));
  }

  private replace({ zome, fn }: Scheduled, next: Scheduled | null): void {
    const key = keyOf({ zome, fn });
    const previous = this.byName.get(key);
    previous?.cancel?.();
    const cron = cronOf(next);
    if (cron !== cronOf(previous))
      this.cell.runtime.save({ type: "cell-schedule", cell: this.cell.id, zome, fn, cron });
    if (next) this.byName.set(key, next);
    else this.byName.delete(key);
  }

  private async dispatch(scheduled: Scheduled, tickUs: Timestamp): Promise<void> {
    const { zome, fn } = scheduled;
    try {
      const schedule = await this.run(scheduled);
      if (schedule) return this.set({ zome, fn, schedule }, tickUs);
    } catch (error) {
      this.cell.runtime.env.log("error", `The scheduled function ${zome}/${fn} failed: ${holochainText(error)}`);
    }
    // It may have scheduled itself anew while it ran.
    if (this.byName.get(keyOf(scheduled)) === scheduled) this.replace(scheduled, null);
  }

  private run({ zome: name, fn, schedule }: Scheduled): Promise<Schedule | null> {
    const { cell } = this;
    const [zome, workspace] = [cell.zomes.named(name), cell.newWorkspace()];
    return cell.invoke(
      { kind: "call", zome, fn, workspace },
      { origin: "schedule" },
      (host) => zome.code.runScheduled(fn, schedule, host),
      async (call) => {
        await cell.validate(workspace);
        await this.commits.inTurn(workspace, [zome], call);
      },
    );
  }
}

function keyOf({ zome, fn }: { zome: string; fn: string }): string {
  return JSON.stringify([zome, fn]);
}

function cronOf(scheduled: Scheduled | null | undefined): string | null {
  return scheduled?.schedule?.kind === "cron" ? scheduled.schedule.expression : null;
}
