import { printableLines } from "../wording.js";

type Attributes = { [name: string]: string | number | undefined };
export type Child = Node | string | null | undefined | false;

/** Strings become text nodes, never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag: string, attributes: Attributes = {}, ...children: Child[]): SVGElement {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function button(attributes: Attributes, onClick: () => void, ...children: Child[]): HTMLButtonElement {
  const made = element("button", { type: "button", ...attributes }, ...children);
  made.addEventListener("click", onClick);
  return made;
}

const ICONS = {
  fermata: "M2 12a6 6.5 0 0 1 12 0M8 11.2v.1",
  search: "M7 12A5 5 0 1 0 7 2a5 5 0 0 0 0 10zM11 11l3 3",
  race: "M9 1.5 3.5 9h4L7 14.5 12.5 7h-4z",
  failure: "M8 14.5a6.5 6.5 0 1 0 0-13 6.5 6.5 0 0 0 0 13zM5.7 5.7l4.6 4.6M10.3 5.7l-4.6 4.6",
  theme: "M13.5 9.5A6 6 0 0 1 6.5 2.5a6 6 0 1 0 7 7z",
  download: "M8 2v8M4.5 7 8 10.5 11.5 7M3 13.5h10",
  keys: "M1.5 4h13v8.5h-13zM4.5 7h.01M7 7h.01M9.3 7h.01M11.5 7h.01M5.5 10h5",
  up: "M4 10l4-4 4 4",
  down: "M4 6l4 4 4-4",
  heal: "M3 8.5 6.5 12 13 4.5",
  pause: "M5.5 3.5v9M10.5 3.5v9",
  play: "M5 3.2v9.6L12.6 8z",
  cut: "M4 6.2a1.8 1.8 0 1 0 0-3.6 1.8 1.8 0 0 0 0 3.6zM4 13.4a1.8 1.8 0 1 0 0-3.6 1.8 1.8 0 0 0 0 3.6zM5.5 5.5l8 6.5M5.5 10.5l8-6.5",
  power: "M8 2v5.5M4.8 4.2a5.2 5.2 0 1 0 6.4 0",
  reload: "M13 8.5A5 5 0 1 1 11.7 4.6L13 6M13 2.5V6H9.5",
  open: "M7 3.5H3.5v9h9V9M9.5 2.5h4v4M13.5 2.5 8 8",
};

export function icon(name: keyof typeof ICONS): SVGElement {
  const attributes = { class: `icon icon-${name}`, viewBox: "0 0 16 16", "aria-hidden": "true" };
  return svg("svg", attributes, svg("path", { d: ICONS[name] }));
}

function fill<Made extends Element>(made: Made, attributes: Attributes, children: Child[]): Made {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) made.setAttribute(name, String(value));
  }
  for (const child of children) {
    if (child) made.append(typeof child === "string" ? printableLines(child) : child);
  }
  return made;
}
