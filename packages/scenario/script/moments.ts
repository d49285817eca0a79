import type { Backend } from "../../backends/index.js";
import { callSite } from "../../trace/index.js";
import { waitUntil, type Goal } from "./wait-until.js";

/** One end of a moment. A moment is a zome call or a wait of the test, named alike in every run and on every backend. */
export interface Point {
  /** Whether it is the moment's start or its end. */
  when: "before" | "after";
  /** "alice send_message", "dhtSync", "bob signal" or "wait"; from the second on with a number, "dhtSync #2". */
  moment: string;
}

/** The test goes on only when a returned promise has settled. "skip", before a `dhtSync`, has that return at once. */
export type PointWatcher = (point: Point, isCall: boolean) => void | Promise<void | "skip">;

export type CallListener = (call: { durationUs: number; hasFailed: boolean }) => void;

/** Names the test's zome calls and waits as they happen, and lets watchers act before and after each. */
export class Moments {
  /** How many zome calls of the test are under way. Counted only while someone watches. */
  openCalls = 0;
  readonly #counts = new Map<string, number>();
  readonly #watchers = new Set<PointWatcher>();
  readonly #callListeners = new Set<CallListener>();
  #waitCount = 0;

  constructor(private readonly backend: Backend) {}

  /** The moments so far, each name once with its latest number. */
  get seen(): string[] {
    return Array.from(this.#counts, ([name, count]) => numbered(name, count));
  }

  watch(watcher: PointWatcher): () => void {
    this.#watchers.add(watcher);
    return () => void this.#watchers.delete(watcher);
  }

  /** Tells of each zome call that starts from now on, when it ends. Returns a function that ends that. */
  onCallEnded(listener: CallListener): () => void {
    this.#callListeners.add(listener);
    return () => void this.#callListeners.delete(listener);
  }

  call<Result>(player: string, fn: string, run: () => Promise<Result>): Promise<Result> {
    return this.#around(`${player} ${fn}`, true, this.#callListeners.size === 0 ? run : () => this.#timed(run));
  }

  /** `waitUntil`, as a moment of the test and an entry in its trace. */
  wait<Value>(goal: Goal<Value>): Promise<Value> {
    return this.#around(goal.moment ?? "wait", false, () => this.#logged(goal));
  }

  async #timed<Result>(run: () => Promise<Result>): Promise<Result> {
    const [listeners, startUs] = [[...this.#callListeners], this.backend.clock.nowUs()];
    const result = run();
    const [{ status }] = await Promise.allSettled([result]);
    const call = { durationUs: this.backend.clock.nowUs() - startUs, hasFailed: status === "rejected" };
    for (const listener of listeners) if (this.#callListeners.has(listener)) listener(call);
    return result;
  }

  async #logged<Value>(goal: Goal<Value>): Promise<Value> {
    const { log } = this.backend;
    const id = ++this.#waitCount;
    log?.record(null, { type: "wait", id, what: goal.what, site: callSite() });
    try {
      const value = await waitUntil(this.backend, goal);
      log?.record(null, { type: "wait-ended", id });
      return value;
    } catch (error) {
      log?.record(null, { type: "wait-ended", id, error: error instanceof Error ? error.message : String(error) });
      throw error;
    }
  }

  #around<Result>(name: string, isCall: boolean, run: () => Promise<Result>): Promise<Result> {
    const count = (this.#counts.get(name) ?? 0) + 1;
    this.#counts.set(name, count);
    return this.#watchers.size === 0 ? run() : this.#watched(numbered(name, count), isCall, run);
  }

  async #watched<Result>(moment: string, isCall: boolean, run: () => Promise<Result>): Promise<Result> {
    this.openCalls += Number(isCall);
    try {
      let isSkipped = false;
      for (const watcher of [...this.#watchers])
        if ((await watcher({ when: "before", moment }, isCall)) === "skip") isSkipped = true;
      return isSkipped ? (undefined as Result) : await run();
    } finally {
      this.openCalls -= Number(isCall);
      for (const watcher of [...this.#watchers]) await watcher({ when: "after", moment }, isCall);
    }
  }
}

export function isSamePoint(one: Point, other: Point): boolean {
  return one.when === other.when && one.moment === other.moment;
}

function numbered(name: string, count: number): string {
  return count === 1 ? name : `${name} #${count}`;
}
