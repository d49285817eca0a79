import { button, counted, element, icon, printable, toggleTheme } from "../../../trace/viewer/index.js";
import { control, type Ask, type Part } from "./parts.js";
import type { FaultStatus, NetworkState } from "./state.js";

const LATENCIES_MS = [0, 100, 500, 2000, 10_000];
const LOSSES = [0, 0.1, 0.3, 0.5];
const ZOOMS = [1, 0.75, 0.5];

/** The top of the page, with the faults that concern the whole network. */
export function controlBar(
  { title, players, lateRecordsMs }: NetworkState,
  ask: Ask,
  zoomTo: (zoom: number) => void,
): Part {
  const percent = (share: number): string => `${Number((share * 100).toFixed(2))}%`;
  const latency = choice("Latency", LATENCIES_MS, durationText, (ms) => ask("latency", { ms }));
  const loss = choice("Loss", LOSSES, percent, (rate) => ask("loss", { rate }));
  const zoom = choice("Zoom", ZOOMS, percent, zoomTo);
  const hold = control("hold", ({ faults }) =>
    faults.held.length === players.length
      ? { icon: "play", label: "Release all", title: "Deliver all held data", act: () => ask("release"), isOn: true }
      : { icon: "pause", label: "Hold all data", title: "Let signals through, but no records", act: () => ask("hold") },
  );
  const heal = control("good", ({ faults }) => ({
    icon: "heal",
    label: "Heal",
    title: "End every hold, partition, latency and loss",
    act: () => ask("heal"),
    isDisabled: isCalm(faults),
  }));
  const facts = [counted(players.length, "agent"), lateRecordsMs > 0 && `records ${durationText(lateRecordsMs)} late`];
  return {
    element: element(
      "header",
      {},
      element("span", { class: "brand" }, icon("fermata"), "Fermata"),
      element("h1", {}, printable(title)),
      element("span", { class: "facts" }, ...facts.map((fact) => fact && element("span", {}, fact))),
      element("div", { class: "faults-of-all" }, latency.element, loss.element, hold.element, heal.element),
      players[0].uiUrl && zoom.element,
      button({ class: "plain", title: "Light or dark (t)", "aria-label": "Light or dark" }, toggleTheme, icon("theme")),
    ),
    update(state) {
      latency.show(state.faults.latencyMs);
      loss.show(state.faults.loss);
      for (const part of [hold, heal]) part.update(state);
    },
  };
}

interface Choice {
  element: HTMLElement;
  /** Shows the value in force, which may have been typed at the prompt and be none of those offered. */
  show(value: number): void;
}

function choice(
  label: string,
  values: number[],
  textOf: (value: number) => string,
  choose: (value: number) => unknown,
): Choice {
  const optionOf = (value: number): HTMLOptionElement => element("option", { value }, textOf(value));
  const select = element("select", { "aria-label": label }, ...values.map(optionOf));
  const made = element("label", { class: "choice slow" }, label, select);
  select.addEventListener("change", () => choose(Number(select.value)));
  return {
    element: made,
    show(value) {
      if (![...select.options].some((option) => Number(option.value) === value)) select.append(optionOf(value));
      select.value = String(value);
      made.classList.toggle("on", value > 0);
    },
  };
}

function durationText(ms: number): string {
  return ms < 1000 ? `${ms} ms` : `${ms / 1000} s`;
}

function isCalm({ latencyMs, jitterMs, loss, partition, held }: FaultStatus): boolean {
  return latencyMs + jitterMs + loss + partition.length + held.length === 0;
}
