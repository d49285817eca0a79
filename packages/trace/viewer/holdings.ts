import { progressText, type OpState, type Progress } from "../op-progress.js";
import { printable } from "../wording.js";
import { button, element } from "./dom.js";
import { laneClass } from "./run-index.js";
import type { Place, View } from "./view.js";

const MAX_LANES = 40;
/** With more lanes than this, a cell has room only for its dot. */
const MAX_WORDED_LANES = 3;

/** One record's ops, and how far each has come at each lane. */
export function opTable(view: View, place: Place, record: number): HTMLElement {
  const { index, event } = place;
  const { ops, lanes, records } = index.run;
  if (records[record].commit > event) return element("p", { class: "remark" }, "It has not been committed yet.");
  const rows = index.opsOf(record).map((op) => {
    const cells = index.progressOf(op, event).slice(0, MAX_LANES);
    const worded = (progress: Progress): HTMLElement =>
      element("td", {}, dot(view, place, op, progress), lanes.length <= MAX_WORDED_LANES && progress.state);
    return element("tr", {}, element("th", { scope: "row" }, ops[op].type), ...cells.map(worded));
  });
  return table(place, rows);
}

/** Records against lanes, with a dot for each op. */
export function recordTable(view: View, place: Place, records: readonly number[]): HTMLElement {
  const { index, event } = place;
  const rows = records.map((record) => {
    const ops = index.opsOf(record).map((op) => ({ op, progress: index.progressOf(op, event) }));
    const cells = index.run.lanes
      .slice(0, MAX_LANES)
      .map((_, lane) => element("td", {}, ...ops.map(({ op, progress }) => dot(view, place, op, progress[lane]))));
    const { hash, commit } = index.run.records[record];
    const name = button({ class: "hash" }, () => view.follow({ index, event: commit }), printable(index.nameOf(hash)));
    return element("tr", {}, element("th", { scope: "row" }, name), ...cells);
  });
  return table(place, rows);
}

export function legend(): HTMLElement {
  const states: OpState[] = ["integrated", "received", "travelling", "held", "limbo", "lost", "rejected", "absent"];
  return element(
    "p",
    { class: "legend" },
    ...states.map((state) => element("span", {}, element("i", { class: `dot ${state}` }), state)),
  );
}

function table({ index }: Place, rows: HTMLElement[]): HTMLElement {
  const { lanes } = index.run;
  const names = lanes
    .slice(0, MAX_LANES)
    .map(({ name }, lane) =>
      element("th", { class: `who ${laneClass(lane)}`, scope: "col" }, element("span", {}, printable(name))),
    );
  const caption =
    lanes.length > MAX_LANES && element("caption", {}, `The first ${MAX_LANES} of ${lanes.length} conductors`);
  const made = element(
    "table",
    { class: lanes.length > 5 ? "narrow" : "" },
    caption,
    element("tr", {}, element("td"), ...names),
    ...rows,
  );
  return element("div", { class: "holdings" }, made);
}

function dot(view: View, { index }: Place, op: number, progress: Progress): HTMLElement {
  const { state, event } = progress;
  const title = printable(`${index.run.ops[op].type}: ${progressText(progress, index.run)}`);
  const follow = (): void => (event === undefined ? undefined : view.follow({ index, event }));
  return button({ class: `dot ${state}`, title, "aria-label": title, tabindex: -1 }, follow);
}
