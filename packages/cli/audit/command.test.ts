import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import test from "tape";
import { blogReport } from "../../../fixtures/audit-reports.js";
import { newFolder, root } from "../../../fixtures/coverage.js";
import { applyBaseline, readBaseline } from "../../audit/report/baseline.js";
import { auditCommand } from "./command.js";

const SAMPLE = join(root, "fixtures", "formats", "audit-baseline-1.json");

/** Runs the command in this process, on a report that is ready made. The real audit has tests of its own. */
async function fermataAudit(t, ...args) {
  const report = blogReport(newFolder(t));
  const result = { stdout: "", stderr: "", options: undefined, report };
  const command = auditCommand(async (app, options) => {
    if (app === "none.happ") throw new Error("There is no file none.happ.");
    result.options = options;
    options.onProgress({ phase: "playing", done: 1, total: 2, succeeded: 1, functions: 3, found: 0 });
    console.log("A setup module prints this.");
    return options.baseline ? applyBaseline(readBaseline(options.baseline), report) : report;
  });
  const { stdout, stderr, exitCode } = process;
  const streams = Object.entries({ stdout, stderr }).map(([name, stream]) => {
    const { write, isTTY } = stream;
    Object.assign(stream, { isTTY: false, write: (text) => Boolean((result[name] += text)) });
    return () => Object.assign(stream, { write, isTTY });
  });
  process.exitCode = 0;
  try {
    await command.exitOverride().parseAsync(args, { from: "user" });
    return { ...result, exitCode: process.exitCode };
  } catch {
    return { ...result, exitCode: "misused" };
  } finally {
    process.exitCode = exitCode;
    for (const restore of streams) restore();
  }
}

test("the flags become the audit's options, and new findings exit with 1", async (t) => {
  const flags = "--seed 0 --runs 5 --time 1.5m --workers 2 --output out --learn a --learn b --setup s.js";
  const { options, stdout, stderr, exitCode } = await fermataAudit(t, ...flags.split(" "), "blog.happ");
  t.deepEqual(JSON.parse(JSON.stringify(options)), {
    seed: 0,
    runs: 5,
    timeMs: 90_000,
    workers: 2,
    output: "out",
    learn: ["a", "b"],
    setup: "s.js",
  });
  t.match(stdout, /^blog: 1 defect and 1 question$/m);
  t.match(stderr, /Playing: run 1 of 2/);
  t.equal(exitCode, 1);
});

test("with --json or a bare --sarif, nothing else is on stdout", async (t) => {
  const json = await fermataAudit(t, "blog.happ", "--json", "--sarif");
  t.deepEqual(JSON.parse(json.stdout), json.report);
  t.match(json.stderr, /A setup module prints this[^]*1 defect and 1 question/);
  t.true(existsSync(join(json.report.page, "..", "report.sarif")));

  const printed = await fermataAudit(t, "blog.happ", "--sarif");
  const file = join(newFolder(t), "new", "audit.sarif");
  const written = await fermataAudit(t, "blog.happ", "--sarif", file);
  for (const log of [printed.stdout, readFileSync(file, "utf8")]) t.equal(JSON.parse(log).runs[0].results.length, 2);
  t.match(written.stdout, /1 defect and 1 question/);
});

test("the exit code is 0 only once the baseline accepts every finding", async (t) => {
  const baseline = ["blog.happ", "--baseline", join(newFolder(t), "known.json")];
  const partly = await fermataAudit(t, "blog.happ", "--baseline", SAMPLE);
  const accepting = await fermataAudit(t, ...baseline, "--accept", "Known");
  const after = await fermataAudit(t, ...baseline, "--json");
  t.deepEqual([partly.exitCode, accepting.exitCode, after.exitCode], [1, 0, 0]);
  t.match(accepting.stdout, /^Added 2 findings to .*known.json$/m);
  t.deepEqual(
    JSON.parse(after.stdout).findings.map(({ accepted }) => accepted),
    ["Known", "Known"],
  );
});

test("bad input is refused before the audit, and never with the code for findings", async (t) => {
  const refusals = [
    [["none.happ", "--json"], 2, /^error: There is no file none.happ/],
    [["blog.happ", "--baseline", join(newFolder(t), "none.json")], 2, /There is no baseline/],
    [["blog.happ", "--sarif", newFolder(t)], 2, /it is a folder. Name another file with --sarif/],
    [["blog.happ", "--accept", "Known"], "misused", /--accept needs --baseline/],
    [["blog.happ", "--output", ""], "misused", /Give a path/],
    [["blog.happ", "--time", "0"], "misused", /Give seconds, or a time such as/],
    [["blog.happ", "--runs", "0"], "misused", /Give a whole number from 1/],
  ];
  for (const [args, expected, message] of refusals) {
    const { exitCode, stdout, stderr, options } = await fermataAudit(t, ...args);
    t.deepEqual([exitCode, stdout, options], [expected, "", undefined]);
    t.match(stderr, message);
  }
});
