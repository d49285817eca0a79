import type { Json } from "../format.js";
import { counted, isHashText, printable } from "../wording.js";
import { button, element } from "./dom.js";
import type { RunIndex } from "./run-index.js";
import type { View } from "./view.js";

const OPEN_LEVELS = 3;

/** A decoded payload. A hash goes by its name, and a click filters by it. */
export function valueTree(view: View, index: RunIndex, value: Json): HTMLElement {
  function leaf(item: Exclude<Json, object>): HTMLElement {
    if (typeof item !== "string") return element("span", { class: "literal" }, String(item));
    if (isHashText(item)) {
      const title = `${item}\nClick to filter by it`;
      return button({ class: "hash", title }, () => view.setFilter({ search: item }), printable(index.nameOf(item)));
    }
    const isRemark = /^<(left out|[\d,]+ bytes?[ \da-f…]*)>$|^…/.test(item);
    return element("span", { class: isRemark ? "remark" : "string" }, isRemark ? item : `"${item}"`);
  }

  function branches(item: Json[] | { [key: string]: Json }, depth: number): HTMLElement[] {
    return Object.entries(item).map(([key, child]) => {
      const name = element("span", { class: "key" }, isHashText(key) ? leaf(key) : printable(key));
      if (typeof child !== "object" || child === null) return element("div", {}, name, leaf(child));
      const size = Object.keys(child).length;
      const summary = element("span", { class: "remark" }, counted(size, Array.isArray(child) ? "item" : "field"));
      if (size === 0) return element("div", {}, name, summary);
      const isOpen = depth < OPEN_LEVELS && size <= 12;
      return element(
        "details",
        { open: isOpen ? "" : undefined },
        element("summary", {}, name, summary),
        ...branches(child, depth + 1),
      );
    });
  }

  const isBranch = typeof value === "object" && value !== null;
  const content = isBranch ? branches(value, 1) : [leaf(value)];
  return element("div", { class: "tree" }, ...(content.length > 0 ? content : [JSON.stringify(value)]));
}
