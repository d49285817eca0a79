import type { Rank, Step } from "./chooser.js";

export type Job = Step & { run(): void };

/** The steps that are waiting, by lane. Adding one, finding the nth candidate and taking it cost the same at any size. */
export class Agenda {
  readonly #lanes = new Map<string, Lane>();
  readonly #ready: Record<Rank, ReadyLanes> = {
    data: new ReadyLanes(),
    calls: new ReadyLanes(),
    answers: new ReadyLanes(),
    requests: new ReadyLanes(),
    time: new ReadyLanes(),
  };
  readonly #inOrder = Object.values(this.#ready);

  /** How many lanes have a step waiting. */
  get count(): number {
    return this.#lanes.size;
  }

  countOf(rank: Rank): number {
    return this.#ready[rank].count;
  }

  add(job: Job): void {
    const link: Link = { job, next: null };
    const lane = this.#lanes.get(job.lane);
    if (lane) {
      lane.last = lane.last.next = link;
    } else {
      const opened = { first: link, last: link };
      this.#lanes.set(job.lane, opened);
      this.#ready[job.rank].push(opened);
    }
  }

  at(index: number): Job {
    for (const lanes of this.#inOrder) {
      if (index < lanes.count) return lanes.at(index).first.job;
      index -= lanes.count;
    }
    throw new RangeError("No step is waiting at that place.");
  }

  take(index: number): Job {
    for (const lanes of this.#inOrder) {
      if (index < lanes.count) return this.#advance(lanes.take(index));
      index -= lanes.count;
    }
    throw new RangeError("No step is waiting at that place.");
  }

  #advance(lane: Lane): Job {
    const { job, next } = lane.first;
    if (next) {
      lane.first = next;
      this.#ready[next.job.rank].push(lane);
    } else {
      this.#lanes.delete(job.lane);
    }
    return job;
  }
}

interface Link {
  job: Job;
  next: Link | null;
}

interface Lane {
  first: Link;
  last: Link;
}

/** Taking a lane from further back than this lets the first one fill the gap, rather than moving all between. */
const KEPT_IN_ORDER = 64;

class ReadyLanes {
  #lanes: Lane[] = [];
  #start = 0;

  get count(): number {
    return this.#lanes.length - this.#start;
  }

  push(lane: Lane): void {
    this.#lanes.push(lane);
  }

  at(index: number): Lane {
    return this.#lanes[this.#start + index];
  }

  take(index: number): Lane {
    const lanes = this.#lanes;
    const place = this.#start + index;
    const lane = lanes[place];
    if (index > KEPT_IN_ORDER) lanes[place] = lanes[this.#start];
    else for (let gap = place; gap > this.#start; gap--) lanes[gap] = lanes[gap - 1];
    this.#start++;
    if (this.#start * 2 >= lanes.length) {
      this.#lanes = lanes.slice(this.#start);
      this.#start = 0;
    }
    return lane;
  }
}
