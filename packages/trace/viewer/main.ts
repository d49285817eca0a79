import type { Trace } from "../format.js";
import { parseTrace } from "../read.js";
import { printable } from "../wording.js";
import { element } from "./dom.js";
import { banner, header } from "./header.js";
import { listenToKeys } from "./keys.js";
import { runPane } from "./pane.js";
import { sidePanel } from "./side-panel.js";
import { toolbar } from "./toolbar.js";
import { View } from "./view.js";

try {
  show(parseTrace(document.getElementById("trace")?.textContent ?? "", "This page"));
} catch (error) {
  document.body.append(element("p", { class: "unreadable", role: "alert" }, (error as Error).message));
}

function show(trace: Trace): void {
  document.title = `${printable(trace.title)} · Fermata`;
  const view = new View(trace);
  const panes = element("div", { class: "panes" }, ...view.runs.map((run) => runPane(view, run)));
  const main = element("main", { class: view.runs.length > 1 ? "compared" : "" }, panes, ...sidePanel(view));
  document.body.append(element("div", { class: "app" }, header(view), banner(view), toolbar(view), main));
  listenToKeys(view);
  view.start();
}
