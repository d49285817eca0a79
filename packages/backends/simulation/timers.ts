import type { TimerPurpose } from "../../conductor/index.js";
import type { NodeId } from "../../network/index.js";

/**
 * Besides a conductor's own: "delay" is a message under way, "sleep" is the scenario asking for time to pass,
 * "interval" is its repeating work, and "deadline" ends one of its waits with a failure.
 */
export type Purpose = TimerPurpose | "delay" | "sleep" | "interval" | "deadline";

export interface Timer {
  readonly dueUs: number;
  readonly purpose: Purpose;
  readonly node: NodeId | null;
  readonly run: () => void;
}

/** A binary heap, ordered by time and then by age. A cancelled timer leaves at once, so memory stays flat. */
export class Timers {
  readonly #heap: Entry[] = [];
  readonly #counts: Record<Purpose, number> = {
    gossip: 0,
    timeout: 0,
    schedule: 0,
    call: 0,
    delay: 0,
    sleep: 0,
    interval: 0,
    deadline: 0,
  };
  #added = 0;

  get next(): Timer | undefined {
    return this.#heap[0]?.timer;
  }

  get count(): number {
    return this.#heap.length;
  }

  countOf(purpose: Purpose): number {
    return this.#counts[purpose];
  }

  /** Returns a function that cancels it. */
  add(timer: Timer): () => void {
    const entry: Entry = { timer, age: this.#added++, place: this.#heap.length };
    this.#heap.push(entry);
    this.#counts[timer.purpose]++;
    this.#rise(entry);
    return () => this.#remove(entry);
  }

  removeNext(): void {
    this.#remove(this.#heap[0]);
  }

  #remove(entry: Entry): void {
    if (entry.place < 0) return;
    const last = this.#heap.pop() as Entry;
    if (last !== entry) {
      last.place = entry.place;
      this.#heap[last.place] = last;
      this.#rise(last);
      this.#sink(last);
    }
    entry.place = -1;
    this.#counts[entry.timer.purpose]--;
  }

  #rise(entry: Entry): void {
    while (entry.place > 0) {
      const parent = this.#heap[(entry.place - 1) >> 1];
      if (!precedes(entry, parent)) return;
      this.#swap(entry, parent);
    }
  }

  #sink(entry: Entry): void {
    for (;;) {
      const left = this.#heap[entry.place * 2 + 1];
      const right = this.#heap[entry.place * 2 + 2];
      const child = right && precedes(right, left) ? right : left;
      if (!child || !precedes(child, entry)) return;
      this.#swap(entry, child);
    }
  }

  #swap(one: Entry, other: Entry): void {
    [one.place, other.place] = [other.place, one.place];
    this.#heap[one.place] = one;
    this.#heap[other.place] = other;
  }
}

interface Entry {
  timer: Timer;
  age: number;
  place: number;
}

function precedes(one: Entry, other: Entry): boolean {
  return one.timer.dueUs === other.timer.dueUs ? one.age < other.age : one.timer.dueUs < other.timer.dueUs;
}
