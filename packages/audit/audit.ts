import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { AppWithOptions } from "../scenario/index.js";
import { realTimeUs } from "../trace/index.js";
import { Campaign } from "./campaign.js";
import { notesOf, permissionsOf, reachOf, unreachedOf } from "./conclusion/reach.js";
import { KINDS, REPORT_VERSION, type AuditFinding, type AuditOptions, type AuditReport } from "./model/report.js";
import { applyBaseline, readBaseline } from "./report/baseline.js";
import { auditPage } from "./report/page.js";
import { prepareOutput, settingsOf } from "./settings.js";
import { study } from "./subject.js";
import { Pool } from "./workers/pool.js";

/**
 * Looks for defects in an app for which no test has been written, and writes a failing test for each that it finds.
 * It resolves whatever it finds, and rejects only if the app or an option is unusable.
 * @param app The path of a bundle or of a module that exports an app, or what `addPlayerWithApp` takes.
 */
export async function audit(app: string | URL | AppWithOptions, options: AuditOptions = {}): Promise<AuditReport> {
  const startUs = realTimeUs();
  const settings = settingsOf(options);
  const { seed, output } = settings;
  const baseline = settings.baseline === undefined ? undefined : readBaseline(settings.baseline);
  const { subject, name, bundle, unreached, notes } = await study(app, settings, () => prepareOutput(output));

  const pool = new Pool(subject, settings.workers);
  const campaign = new Campaign(subject, settings, pool, startUs);
  const findings = await campaign
    .play()
    .then(() => campaign.prove())
    .finally(() => pool.close());
  const { lore, runs, unproved } = campaign;
  const left =
    unproved.length > 0
      ? [`These were suspected, but their tests did not fail, so they are not reported: ${unproved.sort().join(", ")}.`]
      : [];
  const whole: AuditReport = {
    version: REPORT_VERSION,
    app: name,
    bundle,
    seed,
    runs,
    findings: findings.sort(byImportance),
    permissions: permissionsOf(subject, lore),
    unreached: [...unreachedOf(subject, lore), ...unreached],
    functions: reachOf(subject, lore),
    notes: [...notes, ...notesOf(subject, lore), ...left],
    page: join(output, "index.html"),
  };
  const report = baseline ? applyBaseline(baseline, whole) : whole;
  writeFileSync(join(output, "report.json"), `${JSON.stringify(report, null, 2)}\n`);
  writeFileSync(report.page, await auditPage(report));
  return report;
}

function byImportance(a: AuditFinding, b: AuditFinding): number {
  const rankOf = ({ severity, kind }: AuditFinding): number =>
    (severity === "defect" ? 0 : KINDS.length) + KINDS.indexOf(kind);
  return rankOf(a) - rankOf(b) || (a.id < b.id ? -1 : 1);
}
