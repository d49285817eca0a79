import test from "tape";
import { dnaOf } from "../../../fixtures/chatroom/chatroom.js";
import { callsOf, recordCoverage } from "../../../fixtures/coverage.js";
import { call, exercise, lineOf, lines, statedCounts } from "../../../fixtures/lines/lines.js";
import { dhtSync, runScenario } from "../../index.js";

const [LIB, SUMS, OPTIMISED] = ["plain/src/lib.rs", "plain/src/sums.rs", "optimised/src/lib.rs"];
const linesIn = ({ files }, path) => files.find(({ name }) => name === path).lines;
const countAt = (report, path, text) => linesIn(report, path).find(({ line }) => line === lineOf(path, text)).count;

for (const backend of ["simulation", "processes"]) {
  test(`${backend}: every line has the count that its source gives`, async (t) => {
    const { report } = recordCoverage(t);
    const results = [30, 10, 30, 6, 12, 61, null, 2, null];
    await runScenario(
      async (scenario) => t.deepEqual(await exercise(await scenario.addPlayerWithApp(lines)), results),
      true,
      { backend },
    );
    const counted = report();
    for (const path of [LIB, SUMS]) t.deepEqual(linesIn(counted, path), statedCounts(path), path);
    t.deepEqual(callsOf(counted), { check: 2, classify: 3, forgotten: 0, share: 2, triangle: 2, wait: 0 });
    t.deepEqual(counted.notes, []);
  });

  test(`${backend}: each node's validation counts, though the simulation runs it once for all`, async (t) => {
    const { report } = recordCoverage(t);
    await runScenario(
      async (scenario) => {
        const players = await scenario.addPlayersWithSameApp(lines, 3);
        await dhtSync(players, dnaOf(players[0]));
      },
      true,
      { backend },
    );
    // Genesis makes seven ops, which two peers validate for each of three agents.
    t.equal(countAt(report(), OPTIMISED, "abi::valid"), 7 * 2 * 3);
  });
}

test("inlined code counts for the lines that called it, and a file of two zomes has their sum", async (t) => {
  const { report } = recordCoverage(t);
  await runScenario(
    async (scenario) => {
      const alice = await scenario.addPlayerWithApp(lines);
      for (const count of [1, 2, 0]) await call(alice, "average", count, "optimised").catch(() => {});
      await call(alice, "triangle", 1);
    },
    true,
    { backend: "simulation" },
  );
  const counted = report();
  t.deepEqual(
    ["Ok(mean", "checked_div"].map((text) => countAt(counted, OPTIMISED, text)),
    [3, 3],
  );
  t.equal(countAt(counted, "abi/src/lib.rs", "$crate::serve"), 3 + 1);
});

test("a long call, which a worker starts again on a thread, counts once", async (t) => {
  const { report } = recordCoverage(t);
  await runScenario(
    async (scenario) => void (await call(await scenario.addPlayerWithApp(lines), "wait", 5_000_000)),
    true,
    { backend: "processes" },
  );
  const counted = report();
  t.deepEqual([countAt(counted, SUMS, "next += 1"), countAt(counted, LIB, "ask_the_time")], [5_000_000, 3]);
  t.equal(countAt(counted, LIB, "for _ in"), 3 + 1);
});

test("a worker that is killed straight after an answer has recorded that call", async (t) => {
  const { report } = recordCoverage(t);
  await runScenario(
    async (scenario) => {
      const alice = await scenario.addPlayerWithApp(lines);
      await call(alice, "triangle", 4);
      process.kill(alice.conductor.pid, "SIGKILL");
    },
    true,
    { backend: "processes" },
  );
  const counted = report();
  t.deepEqual([callsOf(counted).triangle, countAt(counted, SUMS, "next += 1")], [1, 4]);
});
