import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import test, { type Test } from "tape";
import { fermata } from "../../fixtures/command.js";
import { isFoundBy, marketPath, mendedMarketPath, PLANTED } from "../../fixtures/market/market.js";
import { runWrittenTests } from "../../fixtures/written-tests.js";
import type { AuditReport } from "../../packages/audit/index.js";
import { readTrace } from "../../packages/trace/index.js";

async function audited(t: Test, bundle: string, ...args: string[]) {
  const output = mkdtempSync(join(tmpdir(), "audit é-"));
  t.teardown(() => rmSync(output, { recursive: true }));
  const { stdout, exitCode } = await fermata(["audit", bundle, "--json", "--output", output, ...args]);
  return { exitCode, output, ...(JSON.parse(String(stdout)) as AuditReport) };
}

test("the audit finds each planted defect once, with a test that fails until the app is mended", async (t) => {
  const { exitCode, findings, permissions, unreached } = await audited(t, marketPath, "--runs", "30", "--workers", "1");
  t.equal(exitCode, 1);
  for (const planted of PLANTED)
    t.ok(
      findings.some((finding) => isFoundBy(planted, finding)),
      planted.description,
    );
  t.equal(findings.length, PLANTED.length, "and nothing else");

  const titleOf = (id: string) => findings.find((finding) => finding.id === id)?.title;
  t.equal(titleOf("panic:market/get_quote"), 'get_quote panics when coupon is "HARVEST24".');
  t.equal(
    titleOf("forgery:market_integrity/listing:delete"),
    "Any agent can delete another's listing, although delete_listing refuses that.",
  );
  t.ok(
    findings.every(({ steps }) => steps.length <= 8),
    "the tests are short",
  );
  const [{ title, trace }] = findings;
  t.equal((await readTrace(trace)).title, title);

  const row = (type: string, operation: string) =>
    permissions.find((one) => one.type === type && one.operation === operation)!;
  t.deepEqual(
    [row("listing", "delete").author, row("listing", "delete").others],
    Array(2).fill({ verdict: "allowed" }),
  );
  t.equal(row("listing", "update").others.verdict, "refused");
  t.doesNotMatch(row("listing", "update").others.reason!, /^$|Source chain|WasmError/, "in the validator's own words");
  t.equal(row("auction", "create").author.verdict, "refused", "what peers never accept is not allowed");
  t.deepEqual(
    unreached.filter(({ kind }) => kind === "function"),
    [],
  );
  t.ok(
    unreached.some(({ name }) => name === "auction"),
    "a type that could not be forged is named",
  );

  const [ids, files] = [findings.map(({ id }) => id), findings.map((finding) => finding.test)];
  const before = await runWrittenTests(files);
  t.deepEqual(before.failed, ids);
  t.equal(before.output.match(/code: 'ERR_ASSERTION'/g)?.length, ids.length, "each fails by its assertion");
  t.deepEqual((await runWrittenTests(files, { swap: ["market.happ", "market-mended.happ"] })).passed, ids);
});

test("it finds nothing in the mended twin, although it gets as far", async (t) => {
  const { exitCode, findings, functions, notes } = await audited(t, mendedMarketPath, "--runs", "12", "--workers", "1");
  t.deepEqual([exitCode, findings, notes], [0, [], []]);
  t.ok(
    functions.some(({ name, wrote }) => name === "create_review" && wrote > 0),
    "a review needs four calls before it",
  );
});

test("a seed gives the same report and tests with any number of workers", async (t) => {
  const reports = [];
  for (const workers of ["1", "2"]) {
    const { output, ...report } = await audited(t, marketPath, "--seed", "5", "--runs", "3", "--workers", workers);
    const tests = report.findings.map((finding) => readFileSync(finding.test, "utf8"));
    reports.push(JSON.stringify([report, tests]).replaceAll(JSON.stringify(output).slice(1, -1), ""));
    t.ok(tests.length > 0, "it has found something");
  }
  t.equal(reports[1], reports[0]);
});
