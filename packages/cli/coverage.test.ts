import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import test from "tape";
import { chatroomPath } from "../../fixtures/chatroom/chatroom.js";
import { fermata } from "../../fixtures/command.js";
import { callsOf, newFolder, root } from "../../fixtures/coverage.js";
import { linesPath } from "../../fixtures/lines/lines.js";
import { builtEntry } from "../../fixtures/node.js";

const SAMPLE = join(root, "fixtures", "formats", "coverage-1");
const hasGenhtml = (await execa("genhtml", ["--version"], { reject: false })).exitCode === 0;

function reportOnSample(t, ...args) {
  const folder = newFolder(t);
  const files = ["--html", join(folder, "page.html"), "--lcov", join(folder, "lines.info")];
  return fermata(["coverage", SAMPLE, ...files, ...args]).then((result) => ({ ...result, folder }));
}

test("test files in parallel and the workers of a search all add to one folder", async (t) => {
  const [scripts, folder] = [newFolder(t), join(newFolder(t), "made", "anew")];
  const body = (fn) => `async (scenario) => {
    const alice = await scenario.addPlayerWithApp({ appBundleSource: { type: "path", value: ${JSON.stringify(linesPath)} } });
    await alice.cells[0].callZome({ zome_name: "plain", fn_name: "${fn}", payload: 4 });
  }`;
  const [suite, searched] = [join(scripts, "suite.mjs"), join(scripts, "searched.mjs")];
  writeFileSync(suite, `import { runScenario } from ${builtEntry()}; await runScenario(${body("triangle")});`);
  writeFileSync(searched, `export default ${body("classify")};`);
  const env = { FERMATA_COVERAGE: folder };
  const [search] = await Promise.all([
    fermata(["explore", searched, "--runs", "6", "--seed", "1", "--workers", "2", "--json"], { env }),
    ...["processes", "simulation"].map((backend) =>
      execa(process.execPath, [suite], { env: { ...env, FERMATA_BACKEND: backend } }),
    ),
  ]);
  t.equal(search.exitCode, 0, search.stderr);

  const { stdout, exitCode } = await fermata(["coverage", folder, "--json"]);
  const report = JSON.parse(stdout);
  t.equal(exitCode, 0);
  t.deepEqual(
    report.functions.find(({ name }) => name === "triangle"),
    { role: "lines", zome: "plain", name: "triangle", calls: 2 },
  );
  t.true(callsOf(report).classify >= 6);
  t.true(["index.html", "lcov.info"].every((name) => existsSync(join(folder, name))));
});

test("the report names what was never reached, and --min decides the exit code", async (t) => {
  const [met, missed, misused] = await Promise.all(
    ["66", "functions=67,lines=1", "branches=5"].map((min) => reportOnSample(t, "--min", min)),
  );
  t.match(met.stdout, /^lines\/plain\n {2}function +calls\n {2}check +2\n {2}classify +3\n {2}forgotten +never$/m);
  t.match(met.stdout, /^ {2}link #0 +never +never$/m);
  t.match(met.stdout, /^ {2}plain\/src\/sums.rs +\d+ of \d+ +6, 12, 20$/m);
  t.deepEqual([met.exitCode, missed.exitCode, misused.exitCode], [0, 1, 2]);
  t.equal(missed.stderr, "error: 4 of 6 functions were reached (66.6%), which is below the minimum of 67%.");
});

test("a folder of another bundle is refused", async (t) => {
  const { exitCode, stderr } = await reportOnSample(t, "--bundle", chatroomPath);
  t.equal(exitCode, 1);
  t.match(
    stderr,
    /recorded from another bundle: it has the zomes optimised, plain, and .*chatroom.happ has chatroom_integrity/,
  );
});

test("genhtml reads the lcov file, and comes to the same sum", { skip: !hasGenhtml }, async (t) => {
  const { folder, stdout } = await reportOnSample(t, "--json");
  const { reached, total } = JSON.parse(stdout).totals.lines;
  const made = await execa("genhtml", ["lines.info", "--output-directory", "html"], { cwd: folder });
  t.match(made.stdout, new RegExp(`\\(${reached} of ${total} lines\\)`));
});
