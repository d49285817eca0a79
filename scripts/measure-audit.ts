// Audits the market and its mended twin with the default settings: `npm run build`, then this with any seeds (1 to 10).
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execaNode } from "execa";
import { isFoundBy, marketPath, mendedMarketPath, PLANTED } from "../fixtures/market/market.js";
import type { AuditReport } from "../packages/audit/index.js";
import { root } from "./build/manifest.js";

const seeds = process.argv.length > 2 ? process.argv.slice(2) : Array.from({ length: 10 }, (_, at) => String(at + 1));

async function audited(bundle: string, seed: string): Promise<AuditReport & { seconds: string }> {
  const output = mkdtempSync(join(tmpdir(), "fermata-audit-"));
  const args = ["audit", bundle, "--json", "--seed", seed, "--output", output];
  const { stdout, durationMs } = await execaNode(join(root, "dist", "cli.js"), args, {
    reject: false,
    nodeOptions: [],
  });
  rmSync(output, { recursive: true });
  return { ...JSON.parse(stdout), seconds: (durationMs / 1000).toFixed(0) };
}

const idLists = new Set<string>();
console.log("| Seed | Planted defects found | Other findings | Seconds |\n| --- | --- | --- | --- |");
for (const seed of seeds) {
  const { findings, seconds } = await audited(marketPath, seed);
  const found = PLANTED.filter((planted) => findings.some((finding) => isFoundBy(planted, finding))).length;
  console.log(`| ${seed} | ${found} of ${PLANTED.length} | ${findings.length - found} | ${seconds} |`);
  idLists.add(findings.map(({ id }) => id).join());
  if (found < PLANTED.length || findings.length > found) process.exitCode = 1;
}
console.log(`\nThe ids were ${idLists.size === 1 ? "" : "not "}the same for every seed.`);
const twin = await audited(mendedMarketPath, seeds[0]);
console.log(`The mended twin has ${twin.findings.length} findings, in ${twin.seconds} s.`);
if (twin.findings.length > 0 || idLists.size > 1) process.exitCode = 1;
