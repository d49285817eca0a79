import { button, element } from "./dom.js";
import { toggleTheme } from "./theme.js";
import type { View } from "./view.js";

const PAGE_ROWS = 20;

const SHORTCUTS: { keys: string[]; does: string; run(view: View): void }[] = [
  { keys: ["ArrowDown", "j"], does: "Next event", run: (view) => view.move(1) },
  { keys: ["ArrowUp", "k"], does: "Previous event", run: (view) => view.move(-1) },
  { keys: ["PageDown"], does: "A page on", run: (view) => view.move(PAGE_ROWS) },
  { keys: ["PageUp"], does: "A page back", run: (view) => view.move(-PAGE_ROWS) },
  { keys: ["Home"], does: "First event", run: (view) => view.move(-Infinity) },
  { keys: ["End"], does: "Last event", run: (view) => view.move(Infinity) },
  { keys: ["ArrowLeft", "h"], does: "Its cause, or what was in flight", run: followCause },
  { keys: ["ArrowRight", "l"], does: "Its first effect", run: followEffect },
  { keys: ["n"], does: "Next race", run: (view) => view.nextNotice(1) },
  { keys: ["p"], does: "Previous race", run: (view) => view.nextNotice(-1) },
  { keys: ["f"], does: "The failure", run: (view) => view.showFailure() },
  { keys: ["o"], does: "The other order", run: switchRun },
  { keys: ["s"], does: "Event or state", run: () => click('[role="tab"][aria-selected="false"]') },
  { keys: ["/"], does: "Search", run: () => document.querySelector<HTMLInputElement>('[type="search"]')?.select() },
  { keys: ["t"], does: "Light or dark", run: toggleTheme },
  { keys: ["?"], does: "These keys", run: showKeys },
];

export function listenToKeys(view: View): void {
  addEventListener("keydown", (event) => {
    const isTyping = event.target instanceof HTMLElement && event.target.closest("input, select, dialog");
    if (isTyping || event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
    const shortcut = SHORTCUTS.find(({ keys }) => keys.includes(event.key));
    if (!shortcut) return;
    event.preventDefault();
    shortcut.run(view);
  });
}

export function showKeys(): void {
  const labels = new Map(Object.entries({ ArrowDown: "↓", ArrowUp: "↑", ArrowLeft: "←", ArrowRight: "→" }));
  const rows = SHORTCUTS.flatMap(({ keys, does }) => [
    element("dt", {}, ...keys.map((key) => element("kbd", {}, labels.get(key) ?? key))),
    element("dd", {}, does),
  ]);
  const close = button({ class: "chip" }, () => dialog.close(), "Close");
  const dialog = element(
    "dialog",
    { "aria-label": "Keys" },
    element("h2", {}, "Keys"),
    element("dl", {}, ...rows),
    close,
  );
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
}

function followCause(view: View): void {
  if (!view.selected) return;
  const { index } = view.selected;
  const { notice, causes } = index.run.events[view.selected.event];
  const event = notice?.inFlight[0]?.event ?? causes?.[0];
  if (event !== undefined) view.follow({ index, event });
}

function followEffect(view: View): void {
  const [event] = view.selected ? view.current.effectsOf(view.selected.event) : [];
  if (event !== undefined) view.follow({ index: view.current, event });
}

function switchRun(view: View): void {
  const other = view.runs.find((index) => index !== view.current);
  if (view.counterpart) view.select(view.counterpart);
  else if (other) view.selectRow(other, view.current.rowFrom(view.selected?.event ?? 0));
}

function click(selector: string): void {
  document.querySelector<HTMLElement>(selector)?.click();
}
