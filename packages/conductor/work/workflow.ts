import type { Eventual } from "../../ribosome/index.js";
import type { Stage } from "../base/environment.js";
import type { Stages } from "./stages.js";

/** A queue that one stage works off. */
export class Workflow<Item> {
  private queue: Item[] = [];
  private isScheduled = false;
  private readonly unregister: () => void;

  /** With `pace` "together" a turn takes all that waits; with "singly" it takes one item, and turns may overlap. */
  constructor(
    private readonly stages: Stages,
    readonly stage: Stage,
    private readonly pace: "together" | "singly",
    private readonly process: (items: Item[]) => Eventual<void>,
  ) {
    this.unregister = stages.register(this);
  }

  get waiting(): readonly Item[] {
    return this.queue;
  }

  push(item: Item): void {
    this.queue.push(item);
    this.wake();
  }

  wake(): void {
    if (this.isScheduled || this.queue.length === 0 || this.stages.paused.has(this.stage)) return;
    this.isScheduled = true;
    this.stages.start(this.stage, () => {
      this.isScheduled = false;
      if (this.stages.paused.has(this.stage)) return;
      const items = this.queue.splice(0, this.pace === "singly" ? 1 : this.queue.length);
      this.wake();
      return items.length > 0 ? this.process(items) : undefined;
    });
  }

  step(): Promise<void> | null {
    const items = this.queue.splice(0, 1);
    return items.length > 0 ? this.stages.track(() => this.process(items)) : null;
  }

  close(): void {
    this.queue = [];
    this.unregister();
  }
}
