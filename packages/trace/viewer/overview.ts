import { duration } from "../wording.js";
import { bandsOf } from "./bands.js";
import { element } from "./dom.js";
import { LANE_COLOURS, type RunIndex } from "./run-index.js";
import { onThemeChange } from "./theme.js";
import type { View } from "./view.js";

const LABELS_PX = 16;
const MARKS_PX = 9;
const LABEL_EVERY_PX = 130;

export interface Overview {
  element: HTMLElement;
  showWindow(topRow: number, bottomRow: number): void;
}

/**
 * The whole run in a strip, to drag through. Its axis is the order of events rather than their time: in a simulation
 * a thousand events can share an instant, and an hour can pass without one.
 */
export function overview(view: View, index: RunIndex): Overview {
  const canvas = element("canvas");
  const inSight = element("div", { class: "in-sight" });
  const cursor = element("div", { class: "cursor" });
  const track = element("div", { class: "track" }, canvas, inSight, cursor);
  const percent = (row: number): string =>
    `${(100 * Math.min(row, index.rows.length)) / Math.max(1, index.rows.length)}%`;
  const repaint = (): void => paint(canvas, index);
  const moveCursor = (): void => {
    cursor.hidden = view.selected?.index !== index;
    cursor.style.left = percent(index.rowFrom(view.selected?.event ?? 0) + 0.5);
  };
  const scrub = ({ clientX, buttons, pointerId }: PointerEvent): void => {
    if (buttons !== 1) return;
    track.setPointerCapture(pointerId);
    const { left, width } = track.getBoundingClientRect();
    view.selectRow(index, Math.floor(((clientX - left) / width) * index.rows.length));
  };
  track.addEventListener("pointerdown", scrub);
  track.addEventListener("pointermove", (event) => track.hasPointerCapture(event.pointerId) && scrub(event));
  view.on("rows", repaint);
  view.on("rows", moveCursor);
  view.on("selection", moveCursor);
  onThemeChange(repaint);
  new ResizeObserver(repaint).observe(track);
  return {
    element: element("div", { class: "overview", "aria-hidden": "true" }, track),
    showWindow(topRow, bottomRow) {
      inSight.hidden = topRow <= 0 && bottomRow >= index.rows.length;
      inSight.style.left = percent(topRow);
      inSight.style.width = `calc(${percent(bottomRow)} - ${percent(topRow)})`;
    },
  };
}

function paint(canvas: HTMLCanvasElement, index: RunIndex): void {
  const { clientWidth: width, clientHeight: height } = canvas;
  const { rows, run } = index;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const pen = canvas.getContext("2d");
  if (!pen || rows.length === 0 || width === 0) return;
  pen.scale(devicePixelRatio, devicePixelRatio);
  const style = getComputedStyle(canvas);
  const use = (colour: string, alpha = 1): void => {
    pen.fillStyle = style.getPropertyValue(`--${colour}`);
    pen.globalAlpha = alpha;
  };
  const xOf = (event: number): number => (width * Math.min(rows.length, index.rowFrom(event) + 0.5)) / rows.length;
  const top = LABELS_PX + MARKS_PX;
  const lanePx = (height - top - 2) / Math.max(1, run.lanes.length);

  pen.font = `10px ${style.fontFamily}`;
  for (let x = 0; x < width - 60; x += LABEL_EVERY_PX) {
    use("line");
    pen.fillRect(x, 3, 1, height);
    use("faint");
    pen.fillText(duration(run.events[rows[Math.floor((x / width) * rows.length)]].atUs), x + 4, 11);
  }
  const columns = Math.min(rows.length, Math.floor(width / 3));
  const counts = run.lanes.map(() => new Uint32Array(columns));
  let most = 1;
  rows.forEach((event, row) => {
    const lane = counts[run.events[event].lane ?? -1];
    if (lane) most = Math.max(most, ++lane[Math.floor((row * columns) / rows.length)]);
  });
  const columnPx = width / columns;
  const [barPx, barHeightPx] = [Math.min(columnPx - (columnPx > 4 ? 2 : 0), 14), Math.min(8, lanePx * 0.75)];
  counts.forEach((lane, position) => {
    use(`lane-${position % LANE_COLOURS}`);
    lane.forEach((count, column) => {
      if (count === 0) return;
      pen.globalAlpha = 0.2 + 0.6 * (count / most);
      pen.fillRect(
        (column + 0.5) * columnPx - barPx / 2,
        top + (position + 0.5) * lanePx - barHeightPx / 2,
        barPx,
        barHeightPx,
      );
    });
  });

  for (const { from, to, tone, spans } of bandsOf(run)) {
    const [x, lengthPx] = [xOf(from), Math.max(2, xOf(to) - xOf(from))];
    for (const [first, last] of spans) {
      const [y, heightPx] = [top + first * lanePx, (last - first + 1) * lanePx];
      use(tone, 0.9);
      pen.fillRect(x, y + heightPx, lengthPx, 1);
      if (tone === "slow") continue;
      pen.fillRect(x, y - 1, lengthPx, 1);
      use(tone, tone === "down" ? 0.7 : 0.2);
      pen.fillRect(x, y, lengthPx, heightPx);
    }
  }

  const isFew = index.notices.length < width / 20;
  use("hold", isFew ? 1 : 0.4);
  for (const notice of index.notices) {
    const x = Math.round(xOf(notice));
    if (isFew) pen.fill(new Path2D(`M${x - 4} ${LABELS_PX}h8l-4 7z`));
    else pen.fillRect(x, LABELS_PX + 1, 1, 5);
  }
  use("cut");
  if (index.failure >= 0) pen.fillRect(Math.min(width - 3, xOf(index.failure) - 1.5), LABELS_PX, 3, height);
}
