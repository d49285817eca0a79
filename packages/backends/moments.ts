import type { Backend } from "./backend.js";

/** One end of a moment. A moment is a zome call or a wait of the test, named alike in every run and on every backend. */
export interface Point {
  when: "before" | "after";
  /** "alice send_message", "dhtSync", "bob signal" or "wait"; from the second on with a number, "dhtSync #2". */
  moment: string;
}

/** The test goes on only when a returned promise has settled. */
export type PointWatcher = (point: Point, isCall: boolean) => void | Promise<void>;

export class Moments {
  /** How many zome calls of the test are under way. Counted only while someone watches. */
  openCalls = 0;
  readonly #counts = new Map<string, number>();
  readonly #watchers = new Set<PointWatcher>();

  static of(backend: Backend): Moments {
    let moments = byBackend.get(backend);
    if (!moments) byBackend.set(backend, (moments = new Moments()));
    return moments;
  }

  /** The latest of each name. */
  get seen(): string[] {
    return Array.from(this.#counts, ([name, count]) => numbered(name, count));
  }

  watch(watcher: PointWatcher): () => void {
    this.#watchers.add(watcher);
    return () => void this.#watchers.delete(watcher);
  }

  call<Result>(player: string, fn: string, run: () => Promise<Result>): Promise<Result> {
    return this.#around(`${player} ${fn}`, true, run);
  }

  wait<Result>(name: string, run: () => Promise<Result>): Promise<Result> {
    return this.#around(name, false, run);
  }

  #around<Result>(name: string, isCall: boolean, run: () => Promise<Result>): Promise<Result> {
    const count = (this.#counts.get(name) ?? 0) + 1;
    this.#counts.set(name, count);
    return this.#watchers.size === 0 ? run() : this.#watched(numbered(name, count), isCall, run);
  }

  async #watched<Result>(moment: string, isCall: boolean, run: () => Promise<Result>): Promise<Result> {
    this.openCalls += Number(isCall);
    try {
      for (const watcher of [...this.#watchers]) await watcher({ when: "before", moment }, isCall);
      return await run();
    } finally {
      this.openCalls -= Number(isCall);
      for (const watcher of [...this.#watchers]) await watcher({ when: "after", moment }, isCall);
    }
  }
}

export function isSamePoint(one: Point, other: Point): boolean {
  return one.when === other.when && one.moment === other.moment;
}

const byBackend = new WeakMap<Backend, Moments>();

function numbered(name: string, count: number): string {
  return count === 1 ? name : `${name} #${count}`;
}
