import { counted, printable } from "../wording.js";
import { button, element } from "./dom.js";
import { Graph } from "./graph.js";
import { overview } from "./overview.js";
import { eventRow, ROW_PX } from "./row.js";
import { laneClass, type RunIndex } from "./run-index.js";
import type { View } from "./view.js";

const SPARE_ROWS = 20;
const MARGIN_ROWS = 5;
const MAX_LIT_CAUSES = 24;

/** One run as a sequence diagram. Only the rows in sight exist. */
export function runPane(view: View, index: RunIndex): HTMLElement {
  const id = `run-${view.runs.indexOf(index)}`;
  const graph = new Graph(index);
  const sheet = element("div", { class: "sheet" }, graph.element);
  const list = element(
    "div",
    { class: "list", role: "listbox", tabindex: 0, "aria-label": `Events of the ${index.run.label}` },
    sheet,
  );
  const empty = element("p", { class: "empty" }, "No event passes the filter.");
  const count = element("span", { class: "count" });
  const lanes = element("div", { class: "lane-names" }, ...laneButtons(view, index));
  const strip = overview(view, index);
  const title =
    view.runs.length > 1 &&
    element("h2", { class: index.failure < 0 ? "passed" : "failed" }, printable(index.run.label));
  const heading = element("div", { class: "heading" }, element("span", { class: "time" }, "time"), lanes, count);
  const pane = element("section", { class: "pane", id }, title, strip.element, heading, list, empty);

  const drawn = new Map<number, HTMLElement>();
  let lit = new Set<number>();
  const selected = (): number | undefined => (view.selected?.index === index ? view.selected.event : undefined);
  const counterpart = (): number | undefined =>
    view.counterpart?.index === index ? view.counterpart.event : undefined;

  /** The spare rows mean that most steps of a scroll need no drawing. */
  function onScroll(): void {
    const [top, bottom] = rowsInSight();
    strip.showWindow(top, bottom);
    const edges = [
      Math.max(0, Math.floor(top) - MARGIN_ROWS),
      Math.min(index.rows.length - 1, Math.floor(bottom) + MARGIN_ROWS),
    ];
    if (edges.some((row) => !drawn.has(row))) draw();
  }

  function rowsInSight(): [top: number, bottom: number] {
    return [list.scrollTop / ROW_PX, (list.scrollTop + list.clientHeight) / ROW_PX];
  }

  function draw(): void {
    const [top, bottom] = rowsInSight();
    const first = Math.max(0, Math.floor(top) - SPARE_ROWS);
    const end = Math.min(index.rows.length, Math.ceil(bottom) + SPARE_ROWS);
    for (const [row, made] of drawn) {
      if (row >= first && row < end) continue;
      made.remove();
      drawn.delete(row);
    }
    for (let row = first; row < end; row++) {
      const event = index.rows[row];
      const made = drawn.get(row) ?? sheet.appendChild(eventRow(index, row, `${id}-${event}`));
      drawn.set(row, made);
      made.setAttribute("aria-selected", String(event === selected()));
      made.classList.toggle("lit", lit.has(event));
      made.classList.toggle("counterpart", event === counterpart());
      made.classList.toggle("departure", event === view.departures.get(index));
    }
    graph.draw(first, end, selected(), lit);
    strip.showWindow(top, bottom);
  }

  function reveal(event: number | undefined): void {
    if (event === undefined) return;
    const offset = index.rowFrom(event) * ROW_PX - list.scrollTop;
    const room = list.clientHeight - 2 * ROW_PX;
    const isFar = offset < -2 * ROW_PX || offset > room + 3 * ROW_PX;
    list.scrollTop += isFar ? offset - room * 0.6 : offset < ROW_PX ? offset - ROW_PX : Math.max(0, offset - room);
    const { counterpart: other } = view;
    view.alignOthers(
      index,
      list.scrollTop + (other ? other.index.rowFrom(other.event) - index.rowFrom(event) : 0) * ROW_PX,
    );
  }

  view.onAlign(index, (scrollTop) => (list.scrollTop = scrollTop));
  view.on("rows", () => {
    for (const made of drawn.values()) made.remove();
    drawn.clear();
    sheet.style.height = `${Math.max(...view.runs.map(({ rows }) => rows.length)) * ROW_PX + 12}px`;
    count.textContent = `${index.rows.length.toLocaleString("en")} of ${counted(index.run.events.length, "event")}`;
    empty.hidden = index.rows.length > 0;
    graph.layOut();
    reveal(selected());
    draw();
  });
  view.on("selection", () => {
    const event = selected();
    const inFlight = index.run.events[event ?? -1]?.notice?.inFlight.map((op) => op.event ?? -1) ?? [];
    lit = new Set(event === undefined ? [] : [...index.causesOf(event, MAX_LIT_CAUSES), ...inFlight]);
    list.setAttribute("aria-activedescendant", event === undefined ? "" : `${id}-${event}`);
    reveal(event);
    draw();
  });
  list.addEventListener("scroll", onScroll, { passive: true });
  list.addEventListener("click", ({ clientY }) => {
    const row = Math.floor((clientY - sheet.getBoundingClientRect().top) / ROW_PX);
    if (row < index.rows.length) view.selectRow(index, row);
  });
  new ResizeObserver(() => {
    graph.fit(list.clientWidth * (view.runs.length > 1 && index.run.lanes.length < 4 ? 0.18 : 0.32));
    pane.style.setProperty("--lane-width", `${graph.lanePx}px`);
    pane.style.setProperty("--lane-count", String(index.run.lanes.length));
    lanes.classList.toggle("narrow", graph.lanePx < 44);
    lanes.classList.toggle("crowded", graph.lanePx < 12);
    reveal(selected());
    draw();
  }).observe(list);
  return pane;
}

function laneButtons(view: View, index: RunIndex): HTMLElement[] {
  return index.run.lanes.map(({ name }, lane) => {
    const toggle = (): void => view.setFilter({ lanes: view.filter.lanes?.has(lane) ? undefined : new Set([lane]) });
    const made = button(
      { class: laneClass(lane), title: `Only ${printable(name)}`, tabindex: -1 },
      toggle,
      element("span", {}, printable(name)),
    );
    view.on("rows", () => made.classList.toggle("off", view.filter.lanes?.has(lane) === false));
    return made;
  });
}
