import { isPromise, type Eventual } from "../../ribosome/index.js";
import type { Environment, Stage, Task } from "../base/environment.js";

interface Steppable {
  readonly stage: Stage;
  wake(): void;
  step(): Promise<void> | null;
}

/** Knows what background work a conductor has, and lets a test pause and step it. */
export class Stages {
  readonly paused = new Set<Stage>();
  private readonly workflows = new Set<Steppable>();
  private unfinished = 0;

  constructor(private readonly env: Environment) {}

  get isBusy(): boolean {
    return this.unfinished > 0;
  }

  pause(stage: Stage): void {
    this.paused.add(stage);
    this.env.statusChanged();
  }

  resume(stage: Stage): void {
    this.paused.delete(stage);
    for (const workflow of this.workflows) if (workflow.stage === stage) workflow.wake();
    this.env.statusChanged();
  }

  /** Lets one op, commit or callback through. False if none was waiting. */
  async step(stage: Stage): Promise<boolean> {
    for (const workflow of this.workflows) {
      const stepping = workflow.stage === stage ? workflow.step() : null;
      if (stepping) return stepping.then(() => true);
    }
    return false;
  }

  /** Runs work in a later turn; the conductor is busy until it ends. */
  start(kind: Task["kind"], work: () => Eventual<unknown>): void {
    this.unfinished++;
    this.env.defer({ kind, run: () => void this.finish(work) });
  }

  /** Runs work now; the conductor is busy until it ends. */
  track(work: () => Eventual<unknown>): Promise<void> {
    this.unfinished++;
    return this.finish(work);
  }

  register(workflow: Steppable): () => void {
    this.workflows.add(workflow);
    return () => this.workflows.delete(workflow);
  }

  private async finish(work: () => Eventual<unknown>): Promise<void> {
    try {
      const working = work();
      if (isPromise(working)) await working;
    } catch (error) {
      this.env.log("error", `Background work failed: ${error instanceof Error ? error.stack : String(error)}`);
    } finally {
      this.unfinished--;
      this.env.statusChanged();
    }
  }
}
