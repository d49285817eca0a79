import { readFileSync } from "node:fs";
import { dirname, relative } from "node:path";
import { type Markup, markup } from "../../trace/index.js";
import { type AuditFinding, type AuditReport, KINDS } from "../model/report.js";
import { byZome, groupsOf, MEANINGS, testCommand, urlPath } from "./wording.js";

/** Up to this many new findings are open from the start. */
const MAX_OPEN = 3;
/** With fewer, a filter is only in the way. */
const MIN_FILTERED = 6;

const TOKEN = /(\/\/.*|"(?:[^"\\\n]|\\.)*"|\b(?:import|from|const|let|await|async|for|of|if|return|new)\b)/;

export function findingsSection(report: AuditReport): Markup {
  const { defects, questions, accepted } = groupsOf(report);
  const isOpen = defects.length + questions.length <= MAX_OPEN;
  const group = (id: string, title: string, meaning: string, findings: AuditFinding[], open: boolean): Markup | false =>
    findings.length > 0 &&
    markup`<div class="group" id="${id}"><h3>${title}<span>${meaning}</span></h3>
<div class="card">${findings.map((finding) => findingCard(report, finding, open))}</div></div>\n`;
  const silence =
    report.unreached.length > 0 && markup` That says nothing about <a href="#unreached">what it never reached</a>.`;
  return markup`<section id="findings"><h2>Findings</h2>
${report.findings.length === 0 && markup`<p class="card nothing"><b>The audit found nothing.</b>${silence}</p>`}
${report.findings.length >= MIN_FILTERED && filters(report.findings)}
${group("defects", "Defects", "Each has a test that fails until the app is mended.", defects, isOpen)}
${group("questions", "Questions", "If one is meant, accept it in a baseline.", questions, isOpen)}
${group("accepted", "Accepted", "These are in the baseline, and do not fail the audit.", accepted, false)}
<p class="card nothing" id="no-match" hidden>No finding matches.</p>
</section>`;
}

/** Hidden until the page's script makes them work. */
function filters(findings: AuditFinding[]): Markup {
  const chips = KINDS.map((kind) => {
    const { length } = findings.filter((finding) => finding.kind === kind);
    return (
      length > 0 &&
      markup`<button type="button" class="chip" value="${kind}" title="${MEANINGS[kind]}">${kind}<span>${length}</span></button>`
    );
  });
  const label = "Filter by function, type or text";
  return markup`<div class="filters" hidden>
<label class="search"><input type="search" placeholder="${label}" aria-label="${label}" spellcheck="false"></label>
<div class="topics" role="group" aria-label="Kinds of finding">${chips}</div></div>`;
}

function findingCard(report: AuditReport, finding: AuditFinding, isOpen: boolean): Markup {
  const { id, kind, severity, title, advice, functions, entryType, steps, accepted } = finding;
  const link = (path: string): string => urlPath(relative(dirname(report.page), path));
  const [[zome]] = byZome(report, [finding]);
  const fact = (name: string, values: string[]): Markup | false =>
    values.length > 0 && markup`<dt>${name}</dt><dd>${values.map((value) => markup`<code>${value}</code> `)}</dd>`;
  return markup`<details class="finding ${accepted === undefined ? severity : "accepted"}" id="${id}" data-kind="${kind}" ${isOpen && "open"}>
<summary><span class="kind" title="${MEANINGS[kind]}">${kind}</span> <span class="title">${title}</span> <code>${zome}</code></summary>
<div class="body">
<div class="story">
${accepted !== undefined && markup`<h4>Why it is accepted</h4><p>${accepted}</p>`}
<h4>What to change</h4><p>${advice}</p>
${steps.length > 0 && markup`<h4>How it happens</h4><ol>${steps.map((step) => markup`<li>${step}</li>`)}</ol>`}
<a class="action" href="${link(finding.trace)}">Open the trace</a>
<dl>${fact("Functions", functions)}${fact("Entry type", entryType === null ? [] : [entryType])}${fact("Id", [id])}</dl>
</div>
<figure><figcaption><code>${testCommand(finding)}</code><a class="plain" href="${link(finding.test)}">File</a></figcaption>
<pre tabindex="0">${highlighted(readFileSync(finding.test, "utf8").trimEnd())}</pre></figure>
</div></details>\n`;
}

/** Splitting by a group leaves the tokens at the odd places. */
function highlighted(code: string): (string | Markup)[] {
  return code.split(TOKEN).map((part, index) => {
    if (index % 2 === 0) return part;
    const role = part.startsWith("//") ? "comment" : part.startsWith('"') ? "string" : "keyword";
    return markup`<span class="${role}">${part}</span>`;
  });
}
