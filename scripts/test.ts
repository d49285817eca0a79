// Runs every test file and scenario: `npm test [-- part-of-a-path ...]`.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { execa } from "execa";
import { tally, type Tally } from "./test-tally.js";

const FILES_AT_ONCE = Number(process.env.TEST_JOBS) || 2;
const FILE_TIMEOUT_MS = 300_000;
const NOT_SEARCHED = /^(\.|node_modules$|dist$|target$)/;

const root = fileURLToPath(new URL("..", import.meta.url));
const filters = process.argv.slice(2).map((filter) => filter.replace(/^\.\//, ""));
const files = filesIn("")
  .filter((file) => /\.test\.ts$|^scenarios\/[^/]+\.ts$/.test(file))
  .filter((file) => filters.length === 0 || filters.some((filter) => file.includes(filter)));
if (files.length === 0) {
  console.error(`No test file's path contains ${filters.join(" or ")}.`);
  process.exit(1);
}

const total: Tally = { passed: 0, failed: 0, skipped: [] };
const failedFiles: string[] = [];
const waiting = files.values();
await Promise.all(
  Array.from({ length: FILES_AT_ONCE }, async () => {
    for (const file of waiting) await run(file);
  }),
);

console.log();
for (const skip of total.skipped) console.log(`Skipped: ${skip}`);
for (const file of failedFiles) console.log(`Failed: ${file}`);
if (total.skipped.length > 0) console.log(`${total.skipped.length} skipped`);
console.log(`${total.passed} passed, ${total.failed} failed`);
process.exitCode = total.failed > 0 ? 1 : 0;

async function run(file: string): Promise<void> {
  const result = await execa(process.execPath, ["--import", "tsx", file], {
    cwd: root,
    all: true,
    stdin: "ignore",
    reject: false,
    timeout: FILE_TIMEOUT_MS,
  });
  const { passed, failed, skipped } = tally(result.stdout, !result.failed);
  total.passed += passed;
  total.failed += failed;
  total.skipped.push(...skipped.map((skip) => `${file}: ${skip}`));
  console.log(
    `${failed > 0 ? "FAIL" : "ok  "} ${file} (${passed + failed} in ${(result.durationMs / 1000).toFixed(1)} s)`,
  );
  if (failed === 0) return;
  failedFiles.push(file);
  const output = result.all.split("\n").filter((line) => !/^ok \d+/.test(line));
  console.log([...output, result.shortMessage ?? "It asserted nothing."].map((line) => `     ${line}`).join("\n"));
}

function filesIn(folder: string): string[] {
  return readdirSync(join(root, folder), { withFileTypes: true })
    .filter(({ name }) => !NOT_SEARCHED.test(name))
    .flatMap((entry) => (entry.isDirectory() ? filesIn(`${folder}${entry.name}/`) : [folder + entry.name]))
    .sort();
}
