import { TOPICS, topicOf, type Topic } from "../topics.js";
import { counted, printable } from "../wording.js";
import { button, element, icon } from "./dom.js";
import type { View } from "./view.js";

const ABOUT: { readonly [On in Topic]: string } = {
  test: "Players and waits",
  calls: "Zome calls and their results",
  commits: "Writes to a source chain",
  signals: "Signals to agents and to clients",
  gets: "Reads of the DHT",
  logs: "What zomes logged",
  data: "Ops on their way, by publishing or gossip",
  validation: "Validation, integration and warrants",
  faults: "Holds, partitions and downtime",
  background: "Start-up, gossip rounds, receipts, latency and the ends of callbacks",
};

export function toolbar(view: View, offered: readonly Topic[] = topicsIn(view)): HTMLElement {
  const chips = offered.map((topic) => topicChip(view, topic));
  const topics = element("div", { class: "topics", role: "group", "aria-label": "Kinds of event" }, ...chips);
  return element("nav", { class: "toolbar" }, searchBox(view), playerChoice(view), topics, raceStepper(view));
}

function topicsIn(view: View): Topic[] {
  const present = new Set<Topic>();
  for (const { run } of view.runs) for (const event of run.events) present.add(topicOf(event));
  return TOPICS.filter((topic) => present.has(topic));
}

function searchBox(view: View): HTMLElement {
  const label = "Filter by text or hash";
  const input = element("input", { type: "search", placeholder: label, "aria-label": label, spellcheck: "false" });
  input.addEventListener("input", () => view.setFilter({ search: input.value.trim() }));
  input.addEventListener("keydown", ({ key }) => {
    if (key === "Enter") view.selectRow(view.current, 0);
    if (key === "Enter" || key === "Escape") input.blur();
  });
  view.on("rows", () => {
    const { search = "" } = view.filter;
    if (search !== input.value.trim()) input.value = search;
  });
  return element("label", { class: "search" }, icon("search"), input);
}

function playerChoice(view: View): HTMLElement {
  const names = ["All players", ...view.current.run.lanes.map(({ name }) => printable(name))];
  const choice = element("select", { "aria-label": "Player" }, ...names.map((name) => element("option", {}, name)));
  choice.addEventListener("change", () => {
    view.setFilter({ lanes: choice.selectedIndex > 0 ? new Set([choice.selectedIndex - 1]) : undefined });
  });
  view.on("rows", () => (choice.selectedIndex = ([...(view.filter.lanes ?? [])][0] ?? -1) + 1));
  return choice;
}

function topicChip(view: View, topic: Topic): HTMLElement {
  const chip = element(
    "button",
    { class: `chip topic-${topic}`, title: `${ABOUT[topic]}. Alt-click for these alone.` },
    topic,
  );
  chip.addEventListener("click", ({ altKey }) => {
    const topics = new Set(altKey ? [] : view.filter.topics);
    if (!topics.delete(topic)) topics.add(topic);
    view.setFilter({ topics });
  });
  view.on("rows", () => chip.setAttribute("aria-pressed", String(view.filter.topics.has(topic))));
  return chip;
}

function raceStepper(view: View): HTMLElement {
  const count = element("span");
  const stepper = element(
    "div",
    { class: "races" },
    icon("race"),
    count,
    button(
      { class: "plain", title: "Previous race (p)", "aria-label": "Previous race" },
      () => view.nextNotice(-1),
      icon("up"),
    ),
    button(
      { class: "plain", title: "Next race (n)", "aria-label": "Next race" },
      () => view.nextNotice(1),
      icon("down"),
    ),
  );
  const update = (): void => {
    stepper.hidden = view.current.notices.length === 0;
    count.textContent = counted(view.current.notices.length, "race");
  };
  view.on("selection", update);
  update();
  return stepper;
}
