import type { Run, Trace, TraceEvent } from "../format.js";
import { DEFAULT_TOPICS, filterEvents, type EventFilter } from "../topics.js";
import { RunIndex } from "./run-index.js";

export interface Place {
  index: RunIndex;
  event: number;
}

/** "rows": what is shown has changed. "selection": the selected event has. */
type Change = "rows" | "selection";

/** What is shown and what is selected. Every part of the page follows it. */
export class View {
  readonly runs: RunIndex[];
  filter: EventFilter = { topics: DEFAULT_TOPICS };
  selected?: Place;
  /** The same event in the other run. */
  counterpart?: Place;
  /** For each of two runs, its first shown event that the other does not have in that place. */
  departures = new Map<RunIndex, number>();
  readonly #scrollers = new Map<RunIndex, (topPx: number) => void>();
  readonly #listeners: { [On in Change]: (() => void)[] } = { rows: [], selection: [] };

  constructor(readonly trace: Trace) {
    this.runs = trace.runs.map((run) => new RunIndex(run));
  }

  /** The selected run, or else the last, which is the failing one. */
  get current(): RunIndex {
    return this.selected?.index ?? this.runs[this.runs.length - 1];
  }

  on(change: Change, listener: () => void): void {
    this.#listeners[change].push(listener);
  }

  onAlign(index: RunIndex, scrollTo: (topPx: number) => void): void {
    this.#scrollers.set(index, scrollTo);
  }

  /** Keeps the other run level with the one in which the selection lies. */
  alignOthers(index: RunIndex, topPx: number): void {
    for (const [other, scrollTo] of this.#scrollers) if (other !== index) scrollTo(topPx);
  }

  start(): void {
    this.setFilter({});
    addEventListener("popstate", () => this.#selectFromAddress());
    if (this.#selectFromAddress()) return;
    const index = this.current;
    const event = index.failure >= 0 ? index.failure : (index.notices[0] ?? index.rows[0]);
    if (event !== undefined) this.select({ index, event });
  }

  setFilter(change: Partial<EventFilter>): void {
    this.filter = { ...this.filter, ...change };
    for (const index of this.runs) index.rows = filterEvents(index.run, this.filter);
    this.#findDepartures();
    this.#tell("rows");
  }

  /** Shows a later state of a run that is still going on. Its events are numbered anew, so nothing stays selected. */
  advance(run: Run): void {
    this.selected = undefined;
    this.current.load(run);
    this.setFilter({});
    this.#tell("selection");
  }

  /** An event that the filter hides is shown until the filter changes. */
  select(place: Place): void {
    const { index, event } = place;
    this.selected = place;
    this.counterpart = this.#counterpartOf(place);
    if (!index.isShown(event)) {
      index.rows.splice(index.rowFrom(event), 0, event);
      this.#tell("rows");
    }
    this.#tell("selection");
  }

  /** Selects, such that the browser's back button returns. */
  follow(place: Place): void {
    if (this.selected) history.replaceState(null, "", this.#addressOf(this.selected));
    history.pushState(null, "", this.#addressOf(place));
    this.select(place);
  }

  selectRow(index: RunIndex, row: number): void {
    const event = index.rows[Math.max(0, Math.min(index.rows.length - 1, row))];
    if (event !== undefined) this.select({ index, event });
  }

  move(rows: number): void {
    const index = this.current;
    const event = this.selected?.event ?? 0;
    this.selectRow(index, index.rowFrom(event) + (rows > 0 && !index.isShown(event) ? rows - 1 : rows));
  }

  nextNotice(direction: 1 | -1): void {
    const index = this.current;
    const from = this.selected?.event ?? -1;
    const notices = direction > 0 ? index.notices : [...index.notices].reverse();
    const event = notices.find((notice) => (notice - from) * direction > 0) ?? notices[0];
    if (event !== undefined) this.select({ index, event });
  }

  showFailure(): void {
    const index = this.runs.findLast(({ failure }) => failure >= 0);
    if (index) this.follow({ index, event: index.failure });
  }

  #counterpartOf({ index, event }: Place): Place | undefined {
    const other = this.runs.find((run) => run !== index);
    if (!other) return undefined;
    const alike = ({ run }: RunIndex): number[] =>
      run.events.flatMap((candidate, at) => (isAlike(candidate, index.run.events[event]) ? [at] : []));
    const match = alike(other)[alike(index).indexOf(event)];
    return match === undefined ? undefined : { index: other, event: match };
  }

  #findDepartures(): void {
    this.departures.clear();
    const [left, right] = this.runs;
    if (!right) return;
    const at = ({ run, rows }: RunIndex, row: number): TraceEvent | undefined => run.events[rows[row]];
    let row = 0;
    while (isAlike(at(left, row), at(right, row))) row++;
    for (const index of this.runs) if (row < index.rows.length) this.departures.set(index, index.rows[row]);
  }

  #addressOf({ index, event }: Place): string {
    return `#${this.runs.indexOf(index)}/${event}`;
  }

  #selectFromAddress(): boolean {
    const [, run, event] = /^#(\d+)\/(\d+)$/.exec(location.hash)?.map(Number) ?? [];
    const index = this.runs[run];
    if (!index?.run.events[event]) return false;
    this.select({ index, event });
    return true;
  }

  #tell(change: Change): void {
    for (const listener of this.#listeners[change]) listener();
  }
}

function isAlike(a: TraceEvent | undefined, b: TraceEvent | undefined): boolean {
  return a !== undefined && b !== undefined && a.kind === b.kind && a.lane === b.lane && a.text === b.text;
}
