import type { TraceEvent } from "../format.js";
import { svg } from "./dom.js";
import { moodOf } from "./row.js";
import { laneClass } from "./run-index.js";

const circle = (radius: number): string =>
  `M${-radius} 0a${radius} ${radius} 0 1 0 ${2 * radius} 0a${radius} ${radius} 0 1 0 ${-2 * radius} 0`;
const CROSS = "M-3.5-3.5l7 7M3.5-3.5l-7 7";

/** The shapes differ, so that colour is never the only clue. */
const SHAPES: { readonly [Kind in TraceEvent["kind"]]?: [style: "solid" | "hollow" | "stroke", path: string] } = {
  call: ["solid", circle(4)],
  return: ["hollow", circle(3.5)],
  commit: ["solid", "M0-6.5L6.5 0 0 6.5-6.5 0z"],
  signal: ["solid", "M0-5.5L5.5 4h-11z"],
  get: ["hollow", circle(4.5)],
  hold: ["stroke", "M-2.5-4v8M2.5-4v8"],
  release: ["solid", "M-4.5-3.5h9L0 4.5z"],
  drop: ["stroke", CROSS],
  bounce: ["stroke", CROSS],
  reject: ["stroke", CROSS],
  discard: ["stroke", CROSS],
  limbo: ["hollow", "M-3.5-4.5h7l-7 9h7z"],
  validate: ["hollow", "M-3-3h6v6h-6z"],
  integrate: ["solid", "M-4-4h8v8h-8z"],
  down: ["stroke", "M-6 0h12"],
  up: ["stroke", "M-6 0h12"],
  player: ["hollow", circle(5)],
};

export function markOf(event: TraceEvent, x: number, y: number, scale: number): SVGElement {
  const [style, d] = SHAPES[event.kind] ?? ["solid", circle(2.5)];
  return svg(
    "g",
    { class: `mark ${laneClass(event.lane)} ${moodOf(event)}`, transform: `translate(${x} ${y}) scale(${scale})` },
    event.notice && svg("circle", { class: "halo", r: 9.5 }),
    svg("path", { class: style, d }),
  );
}

export function arrowHead(x: number, y: number, radians: number, gapPx: number): SVGElement {
  const transform = `translate(${x} ${y}) rotate(${(radians * 180) / Math.PI})`;
  return svg("path", { class: "head", d: `M${-gapPx} 0l-7.5-3.5v7z`, transform });
}
