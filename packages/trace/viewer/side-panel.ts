import { details } from "./details.js";
import { button, element } from "./dom.js";
import { stateAt } from "./state.js";
import type { View } from "./view.js";

const MIN_WIDTH_PX = 260;
const KEY_STEP_PX = 24;

/** The selected event, or the state of the network just after it, behind a handle that resizes it. */
export function sidePanel(view: View, unselected = nothingSelected): HTMLElement[] {
  const pages = [
    { name: "Event", content: details },
    { name: "State", content: stateAt },
  ];
  let open = 0;
  const body = element("div", { class: "page", role: "tabpanel" });
  const tabs = pages.map(({ name }, page) => button({ role: "tab" }, () => show(page), name));
  const panel = element("aside", {}, element("div", { role: "tablist" }, ...tabs), body);

  function show(page: number): void {
    open = page;
    tabs.forEach((tab, position) => tab.setAttribute("aria-selected", String(position === open)));
    body.replaceChildren(view.selected ? pages[open].content(view, view.selected) : unselected(view));
  }

  view.on("selection", () => {
    if (open === 0 && view.selected) body.scrollTop = 0;
    show(open);
  });
  show(open);
  return [handleFor(panel), panel];
}

function nothingSelected(_view: View): HTMLElement {
  return element("p", { class: "empty" }, "Nothing is selected.");
}

function handleFor(panel: HTMLElement): HTMLElement {
  const handle = element("div", {
    class: "handle",
    role: "separator",
    tabindex: 0,
    "aria-orientation": "vertical",
    "aria-label": "Resize",
  });
  const resize = (widthPx: number): void => {
    panel.style.width = `${Math.max(MIN_WIDTH_PX, Math.min(innerWidth - MIN_WIDTH_PX, widthPx))}px`;
  };
  handle.addEventListener("pointerdown", (event) => {
    event.preventDefault();
    handle.setPointerCapture(event.pointerId);
  });
  handle.addEventListener("pointermove", ({ pointerId, clientX }) => {
    if (handle.hasPointerCapture(pointerId)) resize(innerWidth - clientX);
  });
  handle.addEventListener("keydown", (event) => {
    if (event.key !== "ArrowLeft" && event.key !== "ArrowRight") return;
    event.preventDefault();
    resize(panel.offsetWidth + (event.key === "ArrowLeft" ? KEY_STEP_PX : -KEY_STEP_PX));
  });
  return handle;
}
