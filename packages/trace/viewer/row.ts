import type { TraceEvent } from "../format.js";
import { topicOf } from "../topics.js";
import { duration, printable } from "../wording.js";
import { element, icon } from "./dom.js";
import { laneClass, type RunIndex } from "./run-index.js";

export const ROW_PX = 26;

export function eventRow(index: RunIndex, row: number, id: string): HTMLElement {
  const { events, sources } = index.run;
  const event = events[index.rows[row]];
  const time = duration(event.atUs);
  const isSameTime = row > 0 && duration(events[index.rows[row - 1]].atUs) === time;
  const source = sources[event.source ?? -1];
  const made = element(
    "div",
    { id, class: `row ${moodOf(event)}`, role: "option", "aria-posinset": row + 1, "aria-setsize": index.rows.length },
    element("span", { class: isSameTime ? "time same" : "time" }, time),
    element("span", { class: "gutter" }),
    playerName(index, event),
    eventText(event),
    event.notice && element("span", { class: "badge", title: printable(event.notice.text) }, icon("race"), "race"),
    source && element("span", { class: "place" }, printable(`${source.file.split("/").at(-1)}:${source.line}`)),
  );
  made.style.top = `${row * ROW_PX}px`;
  return made;
}

export function playerName(index: RunIndex, { lane }: TraceEvent): HTMLElement {
  return element("span", { class: `who ${laneClass(lane)}` }, printable(index.laneName(lane)));
}

/** The sentence, with its payload set apart. */
export function eventText({ text, data }: TraceEvent): HTMLElement {
  const start = data === undefined ? -1 : text.search(/(?<=\w)\(|(?<=: |returns |emits )[{["]/);
  const [words, payload] = start < 0 ? [text, ""] : [text.slice(0, start), text.slice(start)];
  return element("span", { class: "text" }, printable(words), payload && element("code", {}, printable(payload)));
}

/** The classes that colour an event. */
export function moodOf(event: TraceEvent): string {
  const isBad = event.error !== undefined || event.via === "error";
  return `kind-${event.kind} topic-${topicOf(event)}${isBad ? " bad" : ""}${event.notice ? " raced" : ""}`;
}
