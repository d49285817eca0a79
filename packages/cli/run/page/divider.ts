import { element } from "../../../trace/viewer/index.js";

const MIN_HEIGHT_PX = 43;
const ROOM_ABOVE_PX = 120;
const KEY_STEP_PX = 24;

/** A handle above the drawer that sets its height. A double click folds it to its toolbar, or opens it again. */
export function divider(drawer: HTMLElement): HTMLElement {
  const handle = element("div", { class: "divider", role: "separator", tabindex: 0, "aria-label": "Resize the trace" });
  const resize = (heightPx: number): void => {
    drawer.style.height = `${Math.max(MIN_HEIGHT_PX, Math.min(innerHeight - ROOM_ABOVE_PX, heightPx))}px`;
  };
  handle.addEventListener("pointerdown", ({ pointerId }) => handle.setPointerCapture(pointerId));
  handle.addEventListener("pointermove", ({ pointerId, clientY }) => {
    if (handle.hasPointerCapture(pointerId)) resize(innerHeight - clientY);
  });
  handle.addEventListener("dblclick", () => {
    if (drawer.offsetHeight > MIN_HEIGHT_PX) resize(0);
    else drawer.style.height = "";
  });
  handle.addEventListener("keydown", (event) => {
    const direction = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (!direction) return;
    event.preventDefault();
    resize(drawer.offsetHeight + direction * KEY_STEP_PX);
  });
  return handle;
}
