import type { RaceNotice, Run, TraceEvent } from "../format.js";
import type { Names } from "../names.js";
import { ABSENT, advance, laneReached, progressText, type Progress } from "../op-progress.js";
import { counted } from "../wording.js";

const MAX_IN_FLIGHT = 8;

/** Marks each get that came before what it asked for, and each signal that came before what it names. */
export function markRaces(run: Run, names: Names): void {
  const watch = new RaceWatch(run, names);
  run.events.forEach((event, index) => {
    const notice = watch.noticeFor(event, index);
    if (notice) event.notice = notice;
    watch.follow(event, index);
  });
}

class RaceWatch {
  readonly #progress = new Map<number, Progress>();
  /** The ops that answer a get, by "record <basis>" or "links <basis>", oldest first. */
  readonly #answering = new Map<string, number[]>();
  readonly #entryOf = new Map<number | undefined, string | undefined>();
  /** How many of those a lane is known to have, so that a long list of links is not read again and again. */
  readonly #settled = new Map<string, number>();

  constructor(
    private readonly run: Run,
    private readonly names: Names,
  ) {
    run.ops.forEach(({ type, basis, record }, op) => {
      if (type === "StoreEntry") this.#entryOf.set(record, basis);
      const about = type === "RegisterAddLink" ? "links" : type.startsWith("Store") ? "record" : null;
      if (!about) return;
      const ops = this.#answering.get(`${about} ${basis}`) ?? [];
      this.#answering.set(`${about} ${basis}`, ops);
      ops.push(op);
    });
  }

  follow(event: TraceEvent, index: number): void {
    const lane = laneReached(event);
    if (lane === undefined) return;
    for (const op of event.ops ?? []) {
      this.#progress.set(op * this.run.lanes.length + lane, advance(this.#at(op, lane), this.run, index));
    }
  }

  noticeFor(event: TraceEvent, index: number): RaceNotice | null {
    const { kind, via, lane, asked } = event;
    if (lane === undefined) return null;
    if (asked)
      return via?.includes("links") ? this.#missedLinks(event, lane, index) : this.#missedRecord(event, lane, index);
    const isArrival = kind === "deliver" && (via === "signal" || via === "direct-signal");
    return isArrival || (kind === "signal" && !this.#followsNotice(event))
      ? this.#earlySignal(event, lane, index)
      : null;
  }

  #missedRecord({ asked, via }: TraceEvent, lane: number, index: number): RaceNotice | null {
    if (!asked || asked.found > 0) return null;
    const ops = this.#answering.get(`record ${asked.hash}`) ?? [];
    if (ops.some((op) => this.#has(op, lane))) return null;
    // Anyone can work out an entry's hash before it is written, but an action's comes only from its author.
    const due = ops.filter((op) => this.run.ops[op].type === "StoreRecord" || this.#commitOf(op) < index);
    const missing = due.filter((op) => this.#authorOf(op) !== lane);
    if (missing.length === 0) return null;
    const author = this.#nameOf(this.#authorOf(missing[0]));
    const verb = this.#commitOf(missing[0]) < index ? "had already committed" : "was about to commit";
    const text = `${this.#nameOf(lane)}'s ${via} missed ${this.names.phrase(asked.hash)} that ${author} ${verb}`;
    return this.#notice(text, missing, lane, index);
  }

  #missedLinks({ asked, via }: TraceEvent, lane: number, index: number): RaceNotice | null {
    // What an authority elsewhere held is not known here.
    if (!asked || (asked.askedNetwork && asked.found > 0)) return null;
    const ops = this.#answering.get(`links ${asked.hash}`) ?? [];
    let settled = this.#settled.get(`${lane} ${asked.hash}`) ?? 0;
    while (settled < ops.length && this.#has(ops[settled], lane)) settled++;
    this.#settled.set(`${lane} ${asked.hash}`, settled);
    const missing: number[] = [];
    for (let next = settled; next < ops.length && this.#commitOf(ops[next]) < index; next++) {
      if (!this.#has(ops[next], lane)) missing.push(ops[next]);
    }
    if (missing.length === 0) return null;
    const authors = new Set(missing.map((op) => this.#nameOf(this.#authorOf(op))));
    const by = authors.size === 1 ? [...authors][0] : "others";
    const text = `${this.#nameOf(lane)}'s ${via} ran without ${counted(missing.length, "link")} that ${by} had already committed on its base`;
    return this.#notice(text, missing, lane, index);
  }

  #earlySignal({ records = [], peer }: TraceEvent, lane: number, index: number): RaceNotice | null {
    // An action names the one before it, so the latest is the one that the signal is about.
    const missing = records
      .filter((record) => !this.#hasWrittenEntryOf(record, lane))
      .flatMap((record) => this.#answering.get(`record ${this.run.records[record].hash}`) ?? [])
      .filter((op) => this.#authorOf(op) !== lane && !this.#has(op, lane))
      .sort((a, b) => b - a);
    if (missing.length === 0) return null;
    const phrase = this.names.phrase(this.run.ops[missing[0]].hash);
    const text =
      peer === undefined
        ? `${this.#nameOf(lane)} emitted a signal before it held ${phrase} that the signal names`
        : `the signal from ${this.#nameOf(peer)} reached ${this.#nameOf(lane)} before ${phrase} that it names`;
    return this.#notice(text, missing, lane, index);
  }

  /** An entry's hash stands for the first record that has it, and two agents may write the same entry. */
  #hasWrittenEntryOf(record: number, lane: number): boolean {
    const copies = this.#answering.get(`record ${this.#entryOf.get(record)}`) ?? [];
    return copies.some((op) => this.#authorOf(op) === lane && this.#has(op, lane));
  }

  #followsNotice({ causes }: TraceEvent): boolean {
    const call = this.run.events[causes?.[0] ?? -1];
    return this.run.events[call?.causes?.[0] ?? -1]?.notice !== undefined;
  }

  #notice(text: string, ops: number[], lane: number, index: number): RaceNotice {
    const inFlight = ops.slice(0, MAX_IN_FLIGHT).map((op) => {
      const commit = this.#commitOf(op);
      const progress = this.#at(op, lane);
      const text = commit > index ? "not committed yet" : progressText(progress, this.run);
      return { op, text, event: progress.event ?? commit };
    });
    return { text: `${text}; ${ops.length > 1 ? "the first" : "it"} was ${inFlight[0].text}`, inFlight };
  }

  #at(op: number, lane: number): Progress {
    return this.#progress.get(op * this.run.lanes.length + lane) ?? ABSENT;
  }

  #has(op: number, lane: number): boolean {
    const { state } = this.#at(op, lane);
    return state === "integrated" || state === "rejected" || (state !== "absent" && this.#authorOf(op) === lane);
  }

  #commitOf(op: number): number {
    return this.run.records[this.run.ops[op].record ?? -1].commit;
  }

  #authorOf(op: number): number | undefined {
    return this.run.events[this.#commitOf(op)].lane;
  }

  #nameOf(lane: number | undefined): string {
    return this.run.lanes[lane ?? -1]?.name ?? "someone";
  }
}
