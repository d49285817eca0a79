import type { TraceEvent } from "../format.js";
import { topicOf } from "../topics.js";
import { bandsOf, type Band } from "./bands.js";
import { svg } from "./dom.js";
import { arrowHead, markOf } from "./marks.js";
import { moodOf, ROW_PX } from "./row.js";
import { laneClass, type RunIndex } from "./run-index.js";

const MAX_LANE_PX = 104;
/** A longer arrow would be all but upright and say nothing, so it is drawn level in its last row until it is lit. */
const MAX_SLANT_ROWS = 14;

/** Reaches from one row to a later one: a leg of a message's way, or a call. */
interface Stretch {
  fromRow: number;
  toRow: number;
  from: number;
  to: number;
}

/** The lanes beside the rows: lifelines, calls, bands, arrows and a mark for each event. */
export class Graph {
  readonly element = svg("svg", { class: "graph", "aria-hidden": "true" });
  lanePx = MAX_LANE_PX;
  #bands: Band[] = [];
  #legs: Stretch[] = [];
  #calls: Stretch[] = [];
  #firstRow = 0;
  #heightPx = 0;

  constructor(private readonly index: RunIndex) {}

  fit(roomPx: number): void {
    this.lanePx = Math.min(MAX_LANE_PX, roomPx / Math.max(1, this.index.run.lanes.length));
    if (this.lanePx > 4) this.lanePx = 2 * Math.floor(this.lanePx / 2);
  }

  layOut(): void {
    const { rows, run } = this.index;
    const rowOf = new Int32Array(run.events.length).fill(-1);
    rows.forEach((event, row) => (rowOf[event] = row));
    this.#bands = bandsOf(run);
    this.#legs = [];
    this.#calls = [];
    rows.forEach((event, row) => {
      const { kind, peer, end } = run.events[event];
      if (kind === "call" && end !== undefined) {
        this.#calls.push({
          fromRow: row,
          toRow: rowOf[end] < 0 ? this.index.rowFrom(end) - 0.5 : rowOf[end],
          from: event,
          to: end,
        });
      }
      if (peer === undefined || kind === "send") return;
      const stepBefore = (step: number): number => {
        const cause = run.events[step].causes?.[0] ?? -1;
        return run.events[step].kind !== "send" && run.events[cause]?.peer !== undefined ? cause : -1;
      };
      let from = stepBefore(event);
      while (from >= 0 && rowOf[from] < 0) from = stepBefore(from);
      this.#legs.push({ fromRow: from < 0 ? row : rowOf[from], toRow: row, from, to: event });
    });
  }

  draw(firstRow: number, endRow: number, selected: number | undefined, lit: ReadonlySet<number>): void {
    const { rows, run } = this.index;
    this.#firstRow = firstRow;
    this.#heightPx = (endRow - firstRow) * ROW_PX;
    const isInSight = ({ fromRow, toRow }: Stretch): boolean => fromRow < endRow && toRow >= firstRow;
    const isLit = ({ from, to }: Stretch): boolean => to === selected || from === selected || lit.has(to);
    const legs = this.#legs.filter(isInSight).flatMap((leg) => {
      if (leg.toRow - leg.fromRow <= MAX_SLANT_ROWS || isLit(leg)) return [leg];
      return leg.toRow < endRow ? [{ ...leg, fromRow: leg.toRow, from: -1 }] : [];
    });
    const scale = Math.min(1, 0.55 + this.lanePx / 60);
    const marks = rows.slice(firstRow, endRow).map((at, offset) => {
      const event = run.events[at];
      const y = this.#y(firstRow + offset);
      if (event.lane === undefined) {
        return svg("line", {
          class: `rule ${moodOf(event)}`,
          x1: 6,
          x2: this.lanePx * run.lanes.length - 6,
          y1: y,
          y2: y,
        });
      }
      return markOf(event, this.#x(event), y, scale);
    });
    this.element.replaceChildren(
      ...this.#bands.flatMap((band) => this.#band(band)),
      ...run.lanes.map((_, lane) => {
        const x = this.#laneX(lane);
        return svg("line", { class: `lifeline ${laneClass(lane)}`, x1: x, x2: x, y1: 0, y2: this.#heightPx });
      }),
      ...this.#calls
        .filter(isInSight)
        .slice(-200)
        .map((call) => this.#call(call, scale)),
      ...legs.map((leg) => this.#leg(leg, isLit(leg))),
      ...marks,
    );
    this.element.style.top = `${firstRow * ROW_PX}px`;
    this.element.style.height = `${this.#heightPx}px`;
  }

  #band({ from, to, tone, spans }: Band): SVGElement[] {
    const edge = (event: number): number => this.#y(this.index.rowFrom(event) - (this.index.isShown(event) ? 0 : 0.5));
    const [top, bottom] = [this.#clamped(edge(from)), this.#clamped(edge(to))];
    if (bottom <= 0 || top >= this.#heightPx) return [];
    const inset = Math.min(this.lanePx / 6, 14);
    return spans.map(([first, last]) => {
      const width = (last - first + 1) * this.lanePx - 2 * inset;
      return svg("rect", {
        class: `band ${tone}`,
        x: first * this.lanePx + inset,
        width,
        y: top,
        height: bottom - top,
        rx: 5,
      });
    });
  }

  #call({ fromRow, toRow, from }: Stretch, scale: number): SVGElement {
    const { lane = 0 } = this.index.run.events[from];
    const [top, bottom] = [this.#clamped(this.#y(fromRow)), this.#clamped(this.#y(toRow))];
    const x = this.#laneX(lane) - 4 * scale;
    return svg("rect", {
      class: `activation ${laneClass(lane)}`,
      x,
      width: 8 * scale,
      y: top,
      height: bottom - top,
      rx: 4,
    });
  }

  #leg({ fromRow, toRow, from, to }: Stretch, isLit: boolean): SVGElement {
    const { events } = this.index.run;
    const event = events[to];
    const sender = event.kind === "deliver" ? event.peer : event.lane;
    const [x1, y1] = [from < 0 ? this.#laneX(sender ?? 0) : this.#x(events[from]), this.#y(fromRow)];
    const [x2, y2] = [this.#x(event), this.#y(toRow)];
    // A dashed line far longer than the window is slow to paint.
    const at = (y: number): string => `${y1 === y2 ? x1 : x1 + ((x2 - x1) * (y - y1)) / (y2 - y1)} ${y}`;
    const d = `M${at(this.#clamped(y1))}L${y1 === y2 ? `${x2} ${y2}` : at(this.#clamped(y2))}`;
    const classes = `leg topic-${topicOf(event)}${events[from]?.kind === "hold" ? " waiting" : ""}${isLit ? " lit" : ""}`;
    return svg(
      "g",
      { class: classes },
      svg("path", { d }),
      event.kind === "deliver" && arrowHead(x2, y2, Math.atan2(y2 - y1, x2 - x1), event.notice ? 9 : 3),
    );
  }

  /** What a rule does to a message is drawn just short of the receiver. */
  #x({ kind, lane = 0, peer }: TraceEvent): number {
    if (peer === undefined || kind === "send" || kind === "deliver") return this.#laneX(lane);
    return this.#laneX(peer) - Math.sign(peer - lane) * Math.min(this.lanePx / 2, 24);
  }

  #laneX(lane: number): number {
    return (lane + 0.5) * this.lanePx;
  }

  #y(row: number): number {
    return (row - this.#firstRow + 0.5) * ROW_PX;
  }

  #clamped(y: number): number {
    return Math.max(-ROW_PX, Math.min(this.#heightPx + ROW_PX, y));
  }
}
