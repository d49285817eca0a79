import { TRACE_FORMAT, TRACE_VERSION, type Run } from "../format.js";
import { TOPICS } from "../topics.js";
import { duration, printable } from "../wording.js";
import { button, element, icon } from "./dom.js";
import { listenToKeys } from "./keys.js";
import { runPane } from "./pane.js";
import { sidePanel } from "./side-panel.js";
import { toolbar } from "./toolbar.js";
import { View } from "./view.js";

const MAX_LISTED_RACES = 20;

export interface LiveTrace {
  element: HTMLElement;
  update(run: Run): void;
}

/** The viewer for a run that is going on. It follows the newest events, and stands still while someone looks into it. */
export function liveTrace(first: Run): LiveTrace {
  const view = new View({ format: TRACE_FORMAT, version: TRACE_VERSION, title: "", runs: [first] });
  const pane = runPane(view, view.current);
  const list = pane.querySelector(".list")!;
  const main = element("main", {}, element("div", { class: "panes" }, pane), ...sidePanel(view, latestRaces));
  const follow = button({ class: "chip follow" }, () => setFollowing(!isFollowing));
  const tools = toolbar(
    view,
    TOPICS.filter((topic) => topic !== "test"),
  );
  tools.prepend(follow);
  let latest = first;
  let isFollowing = true;

  function setFollowing(isOn: boolean): void {
    isFollowing = isOn;
    follow.setAttribute("aria-pressed", String(isOn));
    follow.textContent = isOn ? "Live" : "Resume";
    follow.title = isOn ? "Keep the trace as it is now" : "Follow the newest events again";
    if (isOn) view.advance(latest);
  }
  const stayAtEnd = (): void => void (isFollowing && !view.selected && (list.scrollTop = list.scrollHeight));

  view.on("rows", stayAtEnd);
  view.on("selection", () => {
    main.classList.toggle("unselected", !view.selected);
    if (view.selected) setFollowing(false);
  });
  new ResizeObserver(stayAtEnd).observe(list);
  list.addEventListener("wheel", (event) => (event as WheelEvent).deltaY < 0 && setFollowing(false), { passive: true });
  // Otherwise a row could move away between a press and its release.
  main.addEventListener("pointerdown", ({ target }) => (target as Element).matches(".handle") || setFollowing(false));
  listenToKeys(view);
  setFollowing(true);
  return {
    element: element("section", { class: "live", "aria-label": "Trace" }, tools, main),
    update(run) {
      latest = run;
      if (isFollowing) view.advance(run);
    },
  };
}

/** Newest first. A UI that polls meets the same race again and again, which is listed once. */
function latestRaces(view: View): HTMLElement {
  const index = view.current;
  const { events } = index.run;
  const byText = new Map<string, number[]>();
  for (const event of [...index.notices].reverse()) {
    const { text } = events[event].notice!;
    if (!byText.get(text)?.push(event)) byText.set(text, [event]);
  }
  const races = [...byText].slice(0, MAX_LISTED_RACES).map(([text, [event, ...earlier]]) => {
    const facts = duration(events[event].atUs) + (earlier.length > 0 ? ` · ${earlier.length + 1} times` : "");
    return button(
      { class: "notice" },
      () => view.select({ index, event }),
      element("h3", {}, icon("race"), "Race", element("span", { class: "facts" }, facts)),
      element("p", {}, printable(text)),
    );
  });
  const advice =
    "Hold one agent's data, then write something as another. A signal or a read that beats its record shows here.";
  const none = element("p", { class: "empty" }, element("strong", {}, "No race so far"), advice);
  return element("div", { class: "latest-races" }, ...(races.length > 0 ? races : [none]));
}
