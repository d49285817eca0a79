import type { Deviation } from "../model/deviation.js";
import { runOnce, type Run, type Subject } from "../run/run.js";
import type { Failure } from "../search/search.js";
import { PlanStrategy } from "../strategies/plan.js";
import { signatureOf } from "./signature.js";

/** Makes a failing run again with changes, to learn what its failure depends on. */
export class Inquiry {
  readonly subject: Subject;
  readonly #signature: string;

  /** @param hasTime Whether a run that is not essential may still begin. */
  constructor(
    searched: Subject,
    private readonly failure: Failure,
    readonly hasTime: () => boolean,
  ) {
    this.subject = { ...searched, faultBudgets: "as recorded" };
    this.#signature = signatureOf(failure.error);
  }

  follow(plan: Deviation[], events = false, changes: Partial<Subject> = {}): Promise<Run> {
    return runOnce({ ...this.subject, ...changes }, new PlanStrategy(plan), this.failure.seed, { events });
  }

  /** Gives the run if there is time for it, and it fails in the same way. */
  async attempt(plan: Deviation[], events = false, changes: Partial<Subject> = {}): Promise<Run | undefined> {
    const run = this.hasTime() ? await this.follow(plan, events, changes) : undefined;
    return run && this.failsAlike(run) ? run : undefined;
  }

  failsAlike({ status, error }: Run): boolean {
    return status === "failed" && signatureOf(error as Error) === this.#signature;
  }
}
