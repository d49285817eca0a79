import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { execa } from "execa";
import test from "tape";
import { fermata } from "../../../fixtures/command.js";
import { builtPackage } from "../../../fixtures/node.js";
import { nodeTest } from "../../../scripts/install/runners.js";
import { assertSearched } from "../../../scripts/install/searched-suite.js";
import { writeSuite } from "../../../scripts/install/suite.js";
import { suiteWish } from "../../explore/index.js";
import { decodeReplay } from "../../explore/replay/format.js";
import { annotationsOf } from "./annotations.js";
import { summaryText } from "./summary.js";

const runner = nodeTest({ format: "module", language: "js" });
const project = mkdtempSync(join(tmpdir(), "fermata-test-"));
const cwd = join(project, "suite");
mkdirSync(join(project, "node_modules"));
symlinkSync(builtPackage(), join(project, "node_modules", "fermata-holochain"), "junction");
symlinkSync(
  fileURLToPath(new URL(".", import.meta.resolve("tape"))),
  join(project, "node_modules", "tape"),
  "junction",
);
writeSuite(cwd, { name: "fermata-holochain", client: "0.20" }, runner, "searched");
test.onFinish(() => rmSync(project, { recursive: true }));

const node = (args, env) => execa(process.execPath, args, { cwd, env, reject: false });

function runScript(source, env) {
  const imports = `import { runScenario } from "fermata-holochain";`;
  writeFileSync(join(cwd, "script.js"), `${imports}\n${source}`);
  return node(["script.js"], { FERMATA_BACKEND: "simulation", FERMATA_SEED: "1", ...env });
}

test("a suite is searched and summed up, and a finding replays in its own test alone", async (t) => {
  const summary = await assertSearched((env, flags) =>
    flags
      ? fermata(["explore", ...flags, "--", process.execPath, ...runner.command], { cwd, env })
      : node(runner.command, env),
  );
  t.deepEqual([summary.format, summary.version], ["fermata-explore", 1]);
  const text = summaryText(summary);
  t.match(text, /by hand: not searched\. Its conductors come from `new Scenario\(\)`/);
  t.match(text, /with a socket: not searched\. It opens a real socket/);
  t.match(text, /with state: not searched\. .* keeps state outside/);
  t.match(text, /Failed assertions\n {2}searched\.js:\d+ racy: a finding .*\n {4}Bob has no note/);
  t.match(text, /Searched 2 of 5 cases in \d+ runs; 1 with a finding; the command exited with 1\.$/);
  const errors = annotationsOf(summary).filter((line) => line.startsWith("::error"));
  t.equal(errors.length, 1);
  t.match(
    errors[0],
    /^::error file=\S*searched\.js,line=\d+,title=A race fails "racy"::A schedule fails the scenario:%0A.*$/,
  );
});

test("tape hears of one run: its plan, assertions and end", async (t) => {
  const { stdout, stderr, exitCode } = await runScript(
    `import test from "tape";
    let runs = 0;
    test("planned", (t) => runScenario(async () => { t.plan(2); t.pass("one"); t.pass("two"); }));
    test("ended", (t) => void runScenario(async () => { runs++; t.pass("three"); t.end(); }));
    test("nested", (t) => runScenario(() => runScenario(() => t.pass("four"))));
    test("broken", (t) => runScenario(() => t.fail("five")));
    test("elsewhere", (t) => runScenario(() => t.ok(runs > 5), true, { backend: "processes" }));`,
    { FERMATA_EXPLORE: "5" },
  );
  t.match(stdout, /not ok 5 five.*# tests 6\n# pass {2}5\n/s);
  t.equal(exitCode, 1);
  t.match(stderr, /planned: no failure in 5 runs with seed 1/);
  t.match(stderr, /nested: not searched\. It runs another scenario/);
  t.match(stderr, /broken: fails with no search/);
  t.match(stderr, /elsewhere: not searched\. It asks for the processes backend/);
});

test("a search ends within the runner's time-out, and says what to raise", async (t) => {
  const { stderr, exitCode } = await runScript(
    `import { test } from "node:test";
    test("short", { timeout: 3000 }, () => runScenario(() => {}));`,
    { FERMATA_EXPLORE: "1h" },
  );
  t.equal(exitCode, 0);
  t.match(stderr, /short: .* left no time for more runs\. Raise the test's timeout option/);
});

test("tests are known by name where node:test is loaded after Fermata", async (t) => {
  const { stderr } = await runScript(
    `const { test } = await import("node:test");
    test("first", () => runScenario(() => {}));
    test("second", async () => { await null; await runScenario(() => {}); });`,
    { FERMATA_EXPLORE: "2" },
  );
  t.match(stderr, /first: no failure.*second: no failure/s);
});

test("a defect that two tests show is reported once", async (t) => {
  writeFileSync(
    join(cwd, "defect.js"),
    `import { test } from "node:test";
    import { dhtSync, runScenario } from "fermata-holochain";
    import { defineZome } from "fermata-holochain/hdk";
    const zome = defineZome({ name: "z", entries: { note: {} }, functions: {
      write: (hdk) => hdk.create("note", "hi"),
      size: async (hdk) => (await hdk.getEntry("note", await hdk.hashEntry("note", "hi"))).length,
    } });
    for (const name of ["one", "two"]) test(name, () => runScenario(async (scenario) => {
      const players = await scenario.addPlayersWithSameApp(zome, 2);
      await zome.as(players[0]).write();
      await dhtSync(players, players[0].cells[0].cell_id[0]);
      await zome.as(players[1]).size();
    }));`,
  );
  const flags = ["--runs", "4", "--syncs", "skip", "--github"];
  const { stdout, exitCode } = await fermata(["explore", ...flags, "--", process.execPath, "defect.js"], { cwd });
  t.equal(exitCode, 1);
  t.match(stdout, /# pass 1\n# fail 1\n|ℹ pass 1\nℹ fail 1\n/);
  t.equal(stdout.match(/^::error .*title=size panics/gm)?.length, 1);
  t.match(stdout, /Defects of the app\n {2}size panics while data is on its way\n( {4}.*\n)+ {4}Seen in: one; two\n/);
});

test("a test that needs its calls to overlap is searched and replayed too", async (t) => {
  const source = `import { defineZome } from "fermata-holochain/hdk";
    const zome = defineZome({ name: "z", entries: { note: {} }, functions: {
      async isFirst(hdk) {
        const found = await hdk.get(await hdk.hashEntry("note", "hi"));
        await hdk.create("note", "hi");
        return found === null;
      },
    } });
    await runScenario(async (scenario) => {
      const players = await scenario.addPlayersWithSameApp(zome, 2);
      const firsts = await Promise.all(players.map((player) => zome.as(player).isFirst()));
      if (firsts.includes(false)) throw new Error("They took turns");
    });`;
  const { stderr } = await runScript(source, { FERMATA_EXPLORE: "20", FERMATA_TRACE: "off" });
  t.match(stderr, /a finding in .*They took turns.*timing of calls that are made together/s);
  const [, FERMATA_REPLAY] = /FERMATA_REPLAY=(\S+)/.exec(stderr);
  t.match((await runScript(source, { FERMATA_REPLAY })).stderr, /Error: They took turns/);
  t.equal(decodeReplay(FERMATA_REPLAY).schedule, "shuffled");
});

test("the variable takes a count, a time or both", (t) => {
  const wishOf = (FERMATA_EXPLORE) => suiteWish({ FERMATA_EXPLORE });
  t.deepEqual(["200", "30s", "5, 1.5m", "0"].map(wishOf), [
    { runs: 200 },
    { timeMs: 30_000 },
    { runs: 5, timeMs: 90_000 },
    undefined,
  ]);
  for (const bad of ["yes", "1.5", "-1", "0s"]) t.throws(() => wishOf(bad), /must be a number of runs such as 200/);
  t.end();
});

test("the command refuses what does not fit, and fails if nothing was searched", async (t) => {
  const [misplaced, missing, empty] = await Promise.all([
    fermata(["explore", "--workers", "2", "--", "npm", "test"]),
    fermata(["explore", "--", "no-such-runner"]),
    fermata(["explore", "--", process.execPath, "-e", "0"]),
  ]);
  t.match(misplaced.stderr, /--workers is not for a test command/);
  t.match(missing.stderr, /Cannot run no-such-runner \(ENOENT\)/);
  t.match(empty.stdout, /No scenario ran/);
  t.deepEqual([misplaced.exitCode, missing.exitCode, empty.exitCode], [2, 1, 1]);
});
