import type { RaceNotice, Source, TraceEvent } from "../format.js";
import { counted, duration, printable } from "../wording.js";
import { button, element, icon, type Child } from "./dom.js";
import { opTable } from "./holdings.js";
import { eventText, moodOf, playerName } from "./row.js";
import type { RunIndex } from "./run-index.js";
import { valueTree } from "./value-tree.js";
import type { Place, View } from "./view.js";

const MAX_LINKS = 12;
const MAX_RECORDS = 3;

export function details(view: View, place: Place): HTMLElement {
  const { index, event: at } = place;
  const event = index.run.events[at];
  const { notice, error, data, end } = event;
  const causes = index.causesOf(at, MAX_LINKS);
  const source = [at, ...[...causes].reverse()]
    .map((step) => index.run.events[step].source)
    .find((found) => found !== undefined);
  const links = (events: number[]): Child =>
    events.length > 0 &&
    element("div", { class: "links" }, ...events.slice(0, MAX_LINKS).map((other) => eventLink(view, index, other)));
  const effects = index.effectsOf(at);
  const facts = [
    duration(event.atUs),
    end !== undefined && `lasts ${duration(Math.max(0, index.run.events[end].atUs - event.atUs))}`,
    event.via,
    `event ${at}`,
  ];
  return element(
    "article",
    { class: moodOf(event) },
    element("h2", {}, playerName(index, event), eventText(event)),
    element("p", { class: "facts" }, ...facts.map((fact) => fact && element("span", {}, fact))),
    notice && noticeBox(view, index, notice),
    section("Error", error !== undefined && error !== event.text && element("pre", { class: "error" }, error)),
    section("In the test", source !== undefined && excerpt(index.run.sources[source])),
    section("Content", data !== undefined && valueTree(view, index, data)),
    section(event.kind === "failure" ? "What led to it" : "Causes", links(causes)),
    section(
      effects.length > MAX_LINKS ? `The first of ${counted(effects.length, "effect")}` : "Effects",
      links(effects),
    ),
    ...recordsOf(index, event).map((record) =>
      section(`Who holds ${printable(index.nameOf(index.run.records[record].hash))} now`, opTable(view, place, record)),
    ),
  );
}

export function section(title: string, content: Child): Child {
  return content && element("section", {}, element("h3", {}, title), content);
}

function eventLink(view: View, index: RunIndex, at: number): HTMLElement {
  const event = index.run.events[at];
  return button(
    { class: `link ${moodOf(event)}`, title: printable(event.text) },
    () => view.follow({ index, event: at }),
    playerName(index, event),
    eventText(event),
    event.notice && element("span", { class: "badge" }, icon("race"), "race"),
  );
}

function noticeBox(view: View, index: RunIndex, { text, inFlight }: RaceNotice): HTMLElement {
  const { ops, records } = index.run;
  const items = inFlight.map(({ op, text: state, event }) => {
    const name = index.nameOf(records[ops[op].record ?? -1]?.hash ?? ops[op].hash);
    const follow = (): void => (event === undefined ? undefined : view.follow({ index, event }));
    return button(
      { class: "in-flight" },
      follow,
      element("b", {}, printable(`${ops[op].type} of ${name}`)),
      element("span", {}, printable(state)),
    );
  });
  const title = element("h3", {}, icon("race"), "Race");
  return element("div", { class: "notice", role: "note" }, title, element("p", {}, printable(text)), ...items);
}

function excerpt({ file, line, excerpt: lines, firstLine }: Source): HTMLElement {
  const indent = lines.reduce((least, text) => (text.trim() ? Math.min(least, text.search(/\S/)) : least), Infinity);
  const rows = lines.map((text, offset) =>
    element(
      "div",
      { class: firstLine + offset === line ? "here" : "" },
      element("span", {}, String(firstLine + offset)),
      text.slice(indent),
    ),
  );
  return element(
    "figure",
    { class: "source" },
    element("figcaption", {}, printable(`${file}:${line}`)),
    element("pre", {}, ...rows),
  );
}

/** The records that an event is about, and for a failure those of the races before it. */
function recordsOf({ run }: RunIndex, event: TraceEvent): number[] {
  const races = event.kind === "failure" ? (event.causes ?? []).map((cause) => run.events[cause]) : [event];
  const missing = races.flatMap(({ notice }) => notice?.inFlight.map(({ op }) => op) ?? []);
  const records = [...missing, ...(event.ops ?? [])].map((op) => run.ops[op].record);
  const known = [...new Set([...records, ...(event.records ?? [])])].filter((record) => record !== undefined);
  return known.slice(0, MAX_RECORDS);
}
