import { mermaidOf } from "../mermaid.js";
import { counted, duration, printable } from "../wording.js";
import { button, element, icon } from "./dom.js";
import { showKeys } from "./keys.js";
import { toggleTheme } from "./theme.js";
import type { View } from "./view.js";

export function header(view: View): HTMLElement {
  const { run } = view.current;
  const facts = [
    run.backend,
    run.seed !== undefined && `seed ${run.seed}`,
    counted(run.lanes.length, "conductor"),
    counted(run.events.length, "event") + (run.forgotten > 0 ? `, after ${run.forgotten} that did not fit` : ""),
    duration(run.events.at(-1)?.atUs ?? 0),
  ];
  const exportTitle = "Save the shown events as a Mermaid sequence diagram";
  return element(
    "header",
    {},
    element("span", { class: "brand" }, icon("fermata"), "Fermata"),
    element("h1", { title: printable(view.trace.title) }, printable(view.trace.title)),
    element("span", { class: "facts" }, ...facts.map((fact) => fact && element("span", {}, fact))),
    button({ class: "plain", title: exportTitle }, () => saveMermaid(view), icon("download"), "Mermaid"),
    button({ class: "plain", title: "Light or dark (t)", "aria-label": "Light or dark" }, toggleTheme, icon("theme")),
    button({ class: "plain", title: "Keys (?)", "aria-label": "Keys" }, showKeys, icon("keys")),
  );
}

export function banner(view: View): HTMLElement | null {
  const { run, failure } = view.current;
  const { explanation } = view.trace;
  if (failure < 0 && !explanation) return null;
  const event = run.events[failure];
  const source = run.sources[event?.source ?? -1];
  return button(
    { class: "banner", title: "Go to the failure (f)" },
    () => view.showFailure(),
    icon("failure"),
    element("strong", {}, printable(event?.text ?? "Failed")),
    source && element("code", {}, printable(`${source.file}:${source.line}`)),
    explanation && element("span", { class: "explanation" }, explanation),
  );
}

function saveMermaid(view: View): void {
  const { run, rows } = view.current;
  const href = URL.createObjectURL(new Blob([mermaidOf(run, rows)], { type: "text/plain" }));
  element("a", { href, download: "trace.mmd" }).click();
  URL.revokeObjectURL(href);
}
