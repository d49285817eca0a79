// Changes the rules in small ways, one at a time, and counts the changes that a test notices: `npm run mutate [-- file ...]`.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { execa } from "execa";
import { root } from "../build/manifest.js";
import { MUTATED, WORK_FOLDER } from "./targets.js";

/** Fetched when it is first needed, because it is larger than all else that a checkout installs. Later ones need Node 22. */
const STRYKER = "@stryker-mutator/core@9";
const LEAST_SCORE = 90;

const chosen = process.argv.slice(2);
const [plugin, config] = ["runner.mjs", "stryker.json"].map((name) => join(root, WORK_FOLDER, name));
mkdirSync(join(root, WORK_FOLDER), { recursive: true });
await build({
  entryPoints: [join(root, "scripts/mutate/runner.ts")],
  outfile: plugin,
  bundle: true,
  packages: "external",
  format: "esm",
  platform: "node",
});
writeFileSync(
  config,
  JSON.stringify({
    mutate: chosen.length > 0 ? chosen : MUTATED,
    plugins: [plugin],
    testRunner: "tape",
    buildCommand: "node --import tsx scripts/mutate/bundle-tests.ts",
    coverageAnalysis: "perTest",
    // A time-out counts as a kill, so a busy machine must not cause one.
    timeoutMS: 120_000,
    cleanTempDir: "always",
    ignorePatterns: ["/*", "!/package.json", "!/packages", "!/scripts", "!/fixtures", "/fixtures/*/"],
    // Nothing is type-checked, so there is no configuration of TypeScript to carry over.
    tsconfigFile: "none",
    disableTypeChecks: false,
    tempDirName: `${WORK_FOLDER}/sandbox`,
    reporters: ["progress-append-only", "clear-text", "json"],
    clearTextReporter: { reportTests: false, logTests: false },
    jsonReporter: { fileName: `${WORK_FOLDER}/report.json` },
    thresholds: { high: 95, low: LEAST_SCORE, break: LEAST_SCORE },
  }),
);
const options = { cwd: root, stdio: "inherit", reject: false } as const;
const { failed } = await execa("npx", ["--yes", "--package", STRYKER, "stryker", "run", config], options);
process.exitCode = failed ? 1 : 0;
