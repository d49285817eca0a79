import type { Run } from "../format.js";
import { ABSENT, advance, laneReached, type Progress } from "../op-progress.js";
import { shortHash } from "../wording.js";

export const LANE_COLOURS = 8;

/** A run with the look-ups that the viewer needs, each built when it is first asked for. */
export class RunIndex {
  /** The events that pass the filter. */
  rows: number[] = [];
  notices: number[] = [];
  failure = -1;
  #names = new Map<string, string>();
  #recordOf = new Map<string, number>();
  #opsOf: number[][] = [];
  #effects?: Map<number, number[]>;
  #stepsOf?: number[][];

  constructor(public run: Run) {
    this.load(run);
  }

  /** Takes a later state of a run that is still going on. */
  load(run: Run): void {
    this.run = run;
    this.#effects = this.#stepsOf = undefined;
    this.#recordOf = new Map();
    this.#names = new Map(run.names);
    this.#opsOf = run.records.map(() => []);
    run.ops.forEach(({ record }, op) => this.#opsOf[record ?? -1]?.push(op));
    run.records.forEach(({ hash, entryHash = hash }, record) => {
      this.#recordOf.set(hash, record);
      if (!this.#recordOf.has(entryHash)) this.#recordOf.set(entryHash, record);
    });
    this.notices = run.events.flatMap(({ notice }, index) => (notice ? [index] : []));
    this.failure = run.events.findIndex(({ kind }) => kind === "failure");
  }

  /** The row of an event, or else of the first shown event after it. */
  rowFrom(event: number): number {
    let [low, high] = [0, this.rows.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.rows[middle] < event) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  isShown(event: number): boolean {
    return this.rows[this.rowFrom(event)] === event;
  }

  laneName(lane: number | undefined): string {
    return lane === undefined ? "test" : this.run.lanes[lane].name;
  }

  recordOf(hash: string): number | undefined {
    return this.#recordOf.get(hash);
  }

  opsOf(record: number): number[] {
    return this.#opsOf[record];
  }

  nameOf(hash: string): string {
    const record = this.run.records[this.#recordOf.get(hash) ?? -1];
    if (record?.hash !== hash) return this.#names.get(hash) ?? shortHash(hash);
    return `${this.#names.get(record.author) ?? shortHash(record.author)}'s ${record.name} #${record.seq}`;
  }

  effectsOf(event: number): number[] {
    if (!this.#effects) {
      const effects = (this.#effects = new Map<number, number[]>());
      this.run.events.forEach(({ causes = [], kind }, index) => {
        if (kind === "failure") return;
        for (const cause of causes) if (!effects.get(cause)?.push(index)) effects.set(cause, [index]);
      });
    }
    return this.#effects.get(event) ?? [];
  }

  /** The nearest cause of the nearest cause, and so on, with the event's other causes; oldest first. */
  causesOf(event: number, limit: number): number[] {
    const { causes = [], kind } = this.run.events[event];
    const found = new Set(causes);
    let next = kind === "failure" ? undefined : causes[0];
    for (; next !== undefined && found.size < limit; next = this.run.events[next].causes?.[0]) found.add(next);
    return [...found].sort((a, b) => a - b);
  }

  /** How far an op had come towards each lane once an event had happened. */
  progressOf(op: number, after: number): Progress[] {
    if (!this.#stepsOf) {
      const steps = (this.#stepsOf = this.run.ops.map((): number[] => []));
      this.run.events.forEach(({ ops }, index) => ops?.forEach((moved) => steps[moved].push(index)));
    }
    const progress = this.run.lanes.map(() => ABSENT);
    for (const step of this.#stepsOf[op]) {
      if (step > after) break;
      const lane = laneReached(this.run.events[step]);
      if (lane !== undefined) progress[lane] = advance(progress[lane], this.run, step);
    }
    return progress;
  }
}

export function laneClass(lane: number | undefined): string {
  return lane === undefined ? "lane-test" : `lane-${lane % LANE_COLOURS}`;
}
