// Runs every test file and scenario: `npm test [-- part-of-a-path ...]`.
import { execa } from "execa";
import { FROM_SOURCE } from "../fixtures/node.js";
import { root } from "./build/manifest.js";
import { groupsOf, testFiles } from "./test/groups.js";
import { partsOf, tally, type Tally } from "./test/tally.js";

/** For two cores. Many tests spend part of their time waiting. */
const PROCESSES_AT_ONCE = Number(process.env.TEST_JOBS) || 3;
const PROCESS_TIMEOUT_MS = 480_000;

const filters = process.argv.slice(2).map((filter) => filter.replace(/^\.\//, ""));
const chosen = testFiles().filter((file) => filters.length === 0 || filters.some((filter) => file.includes(filter)));
if (chosen.length === 0) {
  console.error(`No test file's path contains ${filters.join(" or ")}.`);
  process.exit(1);
}

const total: Tally = { passed: 0, failed: 0, skipped: [] };
const failedFiles: string[] = [];
const waiting = groupsOf(chosen).values();
await Promise.all(
  Array.from({ length: PROCESSES_AT_ONCE }, async () => {
    for (const group of waiting) await run(group);
  }),
);

console.log();
for (const skip of total.skipped) console.log(`Skipped: ${skip}`);
for (const file of failedFiles) console.log(`Failed: ${file}`);
if (total.skipped.length > 0) console.log(`${total.skipped.length} skipped`);
console.log(`${total.passed} passed, ${total.failed} failed`);
process.exitCode = total.failed > 0 ? 1 : 0;

async function run(files: string[]): Promise<void> {
  const program = files.length > 1 ? ["scripts/test/together.ts", ...files] : files;
  const { stdout, stderr, failed, shortMessage, durationMs } = await execa(
    process.execPath,
    [...FROM_SOURCE, ...program],
    {
      cwd: root,
      // What takes a random seed by default must not make one run of the tests differ from the next.
      env: { FERMATA_SEED: process.env.FERMATA_SEED ?? "1" },
      stdin: "ignore",
      reject: false,
      timeout: PROCESS_TIMEOUT_MS,
    },
  );
  const parts = partsOf(stdout, files);
  // A bad exit that no assertion explains is laid on the file that ran last.
  const blamed = failed && !/^not ok \d/m.test(stdout) ? Math.max(0, parts.findLastIndex(Boolean)) : -1;
  const passes = parts.map((part, index) => report(files[index], part, tally(part, index !== blamed)));
  if (passes.includes(false)) console.log(indented(`${stderr}\n${shortMessage ?? "It asserted nothing."}`));
  console.log(indented(`${(durationMs / 1000).toFixed(1)} s`));
}

function report(file: string, output: string, { passed, failed, skipped }: Tally): boolean {
  total.passed += passed;
  total.failed += failed;
  total.skipped.push(...skipped.map((skip) => `${file}: ${skip}`));
  console.log(`${failed > 0 ? "FAIL" : "ok  "} ${file} (${passed + failed})`);
  if (failed === 0) return true;
  failedFiles.push(file);
  console.log(indented(output.replace(/^ok \d+.*\n/gm, "")));
  return false;
}

function indented(text: string): string {
  return text.replace(/^/gm, "     ");
}
