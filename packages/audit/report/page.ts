import { BrowserCode, inlinePage } from "../../platform/index.js";
import { counted, Markup, markup } from "../../trace/index.js";
import type { AuditReport } from "../model/report.js";
import { findingsSection } from "./page-findings.js";
import { permissionsSection } from "./page-permissions.js";
import { functionsSection, unreachedSection } from "./page-reach.js";
import { groupsOf, reachOf, verdictOf } from "./wording.js";

export const AUDIT_PAGE = new BrowserCode("audit.html", () =>
  inlinePage(new URL("browser/style.css", import.meta.url), new URL("browser/main.ts", import.meta.url)),
);

/** One page that asks the network for nothing, and can be read without its script. It holds each finding's test. */
export async function auditPage(report: AuditReport): Promise<string> {
  return markup`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Audit of ${report.app}: ${verdictOf(report)}</title>
${new Markup(await AUDIT_PAGE.text())}
<header>
<span class="brand">Fermata</span>
<h1>Audit of ${report.app}</h1>
<span class="facts"><span>seed ${report.seed}</span><span>${counted(report.runs, "run")}</span></span>
<nav>
<a class="plain" href="#findings">Findings</a>
<a class="plain" href="#permissions">Who may do what</a>
<a class="plain" href="#unreached">Never reached</a>
<a class="plain" href="#functions">Functions</a>
</nav>
</header>
<main>
${totals(report)}
${report.notes.map((note) => markup`<p class="note">${note}</p>\n`)}
${findingsSection(report)}
${permissionsSection(report)}
${unreachedSection(report)}
${functionsSection(report)}
</main>
`.html;
}

function totals(report: AuditReport): Markup {
  const { defects, questions, accepted } = groupsOf(report);
  const { succeeded, total } = reachOf(report);
  const card = (target: string, tone: string, figure: string, meaning: string): Markup =>
    markup`<a href="#${target}" class="${tone}"><b>${figure}</b>${meaning}</a>`;
  const findings = ({ length }: unknown[], severity: string, meaning: string): Markup =>
    length > 0
      ? card(`${severity}s`, severity, counted(length, severity), meaning)
      : card("findings", "", `No ${accepted.length > 0 ? "new " : ""}${severity}s`, meaning);
  return markup`<div class="totals">
${findings(defects, "defect", "which no design could want")}
${findings(questions, "question", "which only you can answer")}
${accepted.length > 0 && card("accepted", "", `${accepted.length} accepted`, "by the baseline")}
${card(report.unreached.length > 0 ? "unreached" : "functions", "", `${succeeded} of ${total}`, "functions succeeded")}
</div>`;
}
