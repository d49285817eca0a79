import { fork, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { deserialize, serialize } from "node:v8";
import { ownProgram } from "../../platform/index.js";
import type { Subject } from "../model/subject.js";
import { doJob, type Answer, type Job, type ResultOf } from "./jobs.js";

type Hand = (job: Job) => Promise<unknown>;

/** Does jobs in the order given: in this process if there is to be one worker, and otherwise in as many others. */
export class Pool {
  readonly #children: ChildProcess[] = [];
  readonly #idle: Hand[];
  readonly #waiting: ((hand: Hand) => void)[] = [];

  constructor(subject: Subject, count: number) {
    this.#idle =
      count === 1 ? [(job) => doJob(subject, job)] : Array.from({ length: count }, () => this.#start(subject));
  }

  /** A job that is no longer wanted when its turn comes gives undefined. */
  async do<Given extends Job>(job: Given, isWanted: () => boolean): Promise<ResultOf<Given> | undefined> {
    const hand = this.#idle.pop() ?? (await new Promise<Hand>((resolve) => this.#waiting.push(resolve)));
    try {
      return isWanted() ? ((await hand(job)) as ResultOf<Given>) : undefined;
    } finally {
      const next = this.#waiting.shift();
      if (next) next(hand);
      else this.#idle.push(hand);
    }
  }

  async close(): Promise<void> {
    this.#waiting.length = 0;
    const running = this.#children.filter(
      ({ exitCode, signalCode, pid }) => pid && exitCode === null && signalCode === null,
    );
    await Promise.all(running.map((child) => child.kill() && once(child, "exit")));
  }

  #start(subject: Subject): Hand {
    const { script, nodeOptions } = ownProgram("audit-worker");
    // A zome's or a set-up's printing must not get into the report on standard output.
    const child = fork(script, { execArgv: nodeOptions, serialization: "advanced", stdio: ["ignore", 2, 2, "ipc"] });
    this.#children.push(child);
    const ended = once(child, "exit").then(([code, signal]): never => {
      throw new Error(
        `A worker of the audit ended by itself, with ${signal ?? `the code ${code}`}. Try it with one worker.`,
      );
    });
    ended.catch(() => {});
    child.send(serialize(subject), () => {});
    return async (job) => {
      child.send(serialize(job), () => {});
      const [message] = await Promise.race([once(child, "message"), ended]);
      const answer: Answer = deserialize(message);
      if ("error" in answer) throw new Error(answer.error);
      return answer.result;
    };
  }
}
