import { Markup, markup } from "../../trace/index.js";
import type { FileLines } from "../report/lines.js";
import {
  type FunctionCalls,
  type Measure,
  MEASURES,
  type Outcomes,
  type Report,
  type Share,
  shareOf,
} from "../report/report.js";
import { STYLE } from "./style.js";
import { CHANGES, figure, percentText, sectionsOf, shareText, VERBS, type ZomeSection } from "./wording.js";

/** Up to this many lines of source, every file is open from the start. */
const OPEN_LINES = 400;

/** One page with no script, which asks the network for nothing. */
export function pageOf(report: Report): string {
  const { totals, notes, files } = report;
  const sections = sectionsOf(report);
  const [coordinators, integrity] = [
    sections.filter(({ types }) => !types.length),
    sections.filter(({ types }) => types.length),
  ];
  const isOpen = files.reduce((sum, { text }) => sum + (text?.length ?? 0), 0) <= OPEN_LINES;
  return markup`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Zome coverage</title>
<style>${new Markup(STYLE)}</style>
<h1>Zome coverage</h1>
<nav>${MEASURES.filter((measure) => totals[measure].total > 0).map((measure) => totalCard(measure, totals[measure]))}</nav>
${notes.map((note) => markup`<p class="note">${note}</p>`)}
${coordinators.length > 0 && markup`<h2 id="functions">Functions</h2>${coordinators.map(functionsCard)}`}
${
  integrity.length > 0 &&
  markup`<h2 id="types">Entry and link types</h2>
<p>How many actions were written, and whether validation was seen to accept one and to refuse one.</p>${integrity.map(typesCard)}`
}
${files.length > 0 && markup`<h2 id="lines">Rust</h2>${files.map((file) => fileCard(file, isOpen))}`}
`.html;
}

function totalCard(measure: Measure, share: Share): Markup {
  return markup`<a href="#${measure}"><b>${percentText(share)}</b>${shareText(share)} ${measure} ${VERBS[measure]}${bar(share)}</a>`;
}

function bar(share: Share): Markup {
  return markup`<span class="bar"><span style="width:${percentText(share)}"></span></span>`;
}

function heading(title: string, counts: number[]): Markup {
  const share = shareOf(counts);
  return markup`<summary><h3>${title}</h3>${share.total > 0 && [shareText(share), bar(share)]}</summary>`;
}

function functionsCard({ title, functions, callbacks }: ZomeSection): Markup {
  const item = ({ name, calls }: FunctionCalls): Markup =>
    markup`<li class="${calls > 0 ? "hit" : "miss"}"><code>${name}</code><span>${calls > 0 ? figure(calls) : "never"}</span></li>`;
  return markup`<details open>${heading(
    title,
    functions.map(({ calls }) => calls),
  )}<ul>${functions.map(item)}</ul>${
    callbacks.length > 0 && markup`<h4>Callbacks</h4><ul>${callbacks.map(item)}</ul>`
  }</details>\n`;
}

function typesCard({ title, types }: ZomeSection): Markup {
  const rows = types.map(
    ({ kind, name, changes }) =>
      markup`<tr><th><small>${kind}</small><code>${name}</code></th>${changes.map(outcomesCell)}</tr>`,
  );
  const created = types.map(({ changes }) => changes[0]?.written ?? 0);
  return markup`<details open>${heading(title, created)}<div><table class="types">
<thead><tr><th>type</th>${CHANGES.map((change) => markup`<th>${change}</th>`)}</tr></thead>${rows}</table></div></details>\n`;
}

function outcomesCell(outcomes: Outcomes | null): Markup {
  if (outcomes === null) return markup`<td></td>`;
  const { written, accepted, refused } = outcomes;
  if (written + accepted + refused === 0) return markup`<td class="never">never</td>`;
  const tag = (word: string, count: number): Markup =>
    count > 0
      ? markup`<span class="tag hit" title="Verdicts: ${figure(count)}">${word}</span>`
      : markup`<span class="tag">never ${word}</span>`;
  return markup`<td><b>${figure(written)}</b>${tag("accepted", accepted)}${tag("refused", refused)}</td>`;
}

function fileCard({ name, text, lines }: FileLines, isOpen: boolean): Markup {
  const counts = new Map(lines.map(({ line, count }) => [line, count]));
  const shown = text?.map((_, index) => index + 1) ?? [...counts.keys()];
  const rows = shown.map((line) => {
    const count = counts.get(line);
    const state = count === undefined ? "" : count > 0 ? "hit" : "miss";
    return markup`<tr class="${state}"><th>${line}</th><td>${count !== undefined && figure(count)}</td><td>${text?.[line - 1] ?? ""}</td></tr>\n`;
  });
  return markup`<details ${isOpen && "open"}>${heading(name, [...counts.values()])}<div><table class="source">${rows}</table></div></details>\n`;
}
