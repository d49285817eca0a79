import { counted, type Markup, markup } from "../../trace/index.js";
import type { AuditReport, ReachedFunction, Unreached } from "../model/report.js";
import { byZome, grouped } from "./wording.js";

export function unreachedSection(report: AuditReport): Markup {
  const zomes = byZome(report, report.unreached);
  const name = ({ kind, name }: Unreached): Markup =>
    markup`<span><code>${name}</code>${kind !== "function" && !name.startsWith(kind) && markup` <small>${kind}</small>`}</span> `;
  const rows = (items: Unreached[]): Markup[] =>
    grouped(items, ({ reason }) => reason).map(
      ([reason, same]) => markup`<tr><th scope="row">${same.map(name)}</th><td>${reason}</td></tr>\n`,
    );
  return markup`<section id="unreached"><h2>Never reached</h2>
${
  zomes.length === 0
    ? markup`<p class="card nothing">The audit reached every function and type.</p>`
    : markup`<p class="lead">These were not audited, so they may have any defect. To get further, start from the calls of your own tests with <code>--learn</code>, or supply properties, membrane proofs and first steps with <code>--setup</code>.</p>`
}
${zomes.map(
  ([zome, items]) =>
    markup`<details class="card zome" open><summary><code>${zome}</code><span class="facts">${items.length} not reached</span></summary>
<table class="unreached">${rows(items)}</table></details>\n`,
)}</section>`;
}

export function functionsSection(report: AuditReport): Markup {
  const card = ([zome, functions]: [string, ReachedFunction[]]): Markup => {
    const succeeded = functions.filter((one) => one.succeeded > 0);
    return markup`<details class="card zome" open><summary><code>${zome}</code><span class="facts">${succeeded.length} of ${counted(functions.length, "function")} succeeded</span></summary>
<ul class="functions">${functions.map(functionItem)}</ul></details>\n`;
  };
  return markup`<section id="functions"><h2>Functions</h2>
<p class="lead">How many of the audit's calls succeeded. Many are meant to be refused, so a small share is no fault.</p>
${byZome(report, report.functions).map(card)}</section>`;
}

function functionItem({ name, calls, succeeded, wrote }: ReachedFunction): Markup {
  const count = calls === 0 ? "never called" : `${succeeded} of ${calls}`;
  return markup`<li class="${succeeded > 0 ? "reached" : "missed"}"><code>${breakable(name)}</code>${wrote > 0 && markup`<small>writes</small>`}<span>${count}</span></li>`;
}

/** Lets a long name wrap between its words. */
function breakable(name: string): Markup[] {
  return name.split(/(?<=_)/).map((word, index) => markup`${index > 0 && markup`<wbr>`}${word}`);
}
