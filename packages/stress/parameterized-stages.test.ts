import test from "tape";
import { chatroom, writeNote, writeNoteAndPing } from "../../fixtures/chatroom/chatroom.js";
import { runScenario } from "../index.js";
import { parameterizedStages, periodically } from "./index.js";
import { latencyOf } from "./measure.js";

const run = (options) => parameterizedStages({ init: async () => 0, log: false, ...options });
const simulate = (body) => runScenario(body, true, { backend: "simulation", seed: 1 });

test("each stage gets the last one's result, and parameters by its number", async (t) => {
  const seen = [];
  const result = await run({
    init: async () => "first",
    stage: async (data, params) => (seen.push([data, params]), `after ${params.size}`),
    parameters: { size: (stage) => 10 * stage },
    stageLimit: 3,
  });
  t.deepEqual(seen, [
    ["first", { size: 0 }],
    ["after 0", { size: 10 }],
    ["after 10", { size: 20 }],
  ]);
  t.deepEqual([Boolean(result.success), result.error, result.stages.length], [true, undefined, 3]);
});

test("without a limit it runs until a stage throws or calls fail", async (t) => {
  const thrower = () => {
    throw new Error("too much");
  };
  for (const breakIt of [thrower, (fail) => fail("too much")]) {
    const told = [];
    const { stage, args, error, success } = await run({
      stage: (_, { size }, fail) => size === 40 && breakIt(fail),
      parameters: { size: (stage) => 10 * stage },
      fail: (error) => told.push(error.message),
    });
    t.deepEqual([stage, args, error.message, success, told], [4, { size: 40 }, "too much", undefined, ["too much"]]);
  }
});

test("failHandler is handed fail once, and can end stages that never wait", async (t) => {
  let count = 0;
  const failHandler = (fail) => (count++, setTimeout(() => fail(new Error("time is up")), 1));
  t.deepEqual([(await run({ stage: () => {}, failHandler })).error.message, count], ["time is up", 1]);
});

test("in a scenario it reports throughput, latency and time to consistency", (t) =>
  simulate(async (scenario) => {
    const [alice, bob] = await scenario.addPlayersWithSameApp(chatroom, 2);
    const lines = [];
    let slowness;
    const { stages, stage, error } = await run({
      parameters: { delayMs: (stage) => 10 * 2 ** stage },
      limits: { p95Ms: 50 },
      log: (line) => lines.push(line),
      async stage(_, { delayMs }) {
        await slowness?.heal();
        slowness = scenario.network.delay({}, delayMs);
        await periodically({ duration: 1000, period: 250 }, () => writeNoteAndPing(alice, "hi", bob.agentPubKey));
        await writeNote(alice, "last");
      },
    });
    t.deepEqual(
      stages.map(({ calls, callsPerSecond, latency, consistencyMs }) =>
        [calls, callsPerSecond, latency.p50Ms, consistencyMs].map(Math.round),
      ),
      [
        [5, 5, 21, 10],
        [5, 5, 41, 20],
        [5, 5, 81, 40],
      ],
      "a call takes its round trip and the simulation's 1 ms, and its data one trip more",
    );
    t.deepEqual([stage, error.message], [2, "The limit on p95Ms is 50, but it was 81."]);
    t.deepEqual(lines.slice(2), [
      "Stage 2 { delayMs: 40 }: 5 calls, 5/s, p50 81 ms, p95 81 ms, p99 81 ms, in sync after 40 ms",
      "Stage 2 broke: The limit on p95Ms is 50, but it was 81.",
    ]);
  }));

test("a stage that leaves a partition has no time to consistency, and fails only a limit on it", (t) =>
  simulate(async (scenario) => {
    const [alice, bob] = await scenario.addPlayersWithSameApp(chatroom, 2);
    scenario.network.partition([alice], [bob]);
    const options = { stage: () => writeNote(alice, "alone"), stageLimit: 1 };
    const { success, stages } = await run(options);
    t.deepEqual([Boolean(success), stages[0].consistencyMs], [true, null]);
    t.match(String((await run({ ...options, limits: { consistencyMs: 500 } })).error), /did not sync[^]*partition/);
  }));

test("it measures conductors in processes too", (t) =>
  runScenario(async (scenario) => {
    const [alice] = await scenario.addPlayersWithSameApp(chatroom, 2);
    const stage = () => Promise.allSettled([writeNote(alice, "fine"), writeNote(alice, 5)]);
    const [report] = (await run({ stage, stageLimit: 1 })).stages;
    t.deepEqual([report.calls, report.failedCalls, typeof report.consistencyMs], [2, 1, "number"]);
  }));

test("percentiles are by nearest rank", (t) => {
  const latencies = Array.from({ length: 200 }, (_, index) => 200 - index);
  t.deepEqual(latencyOf(latencies), { p50Ms: 100, p95Ms: 190, p99Ms: 198, maxMs: 200 });
  t.equal(latencyOf([]), null);
  t.end();
});

test("bad input is named", async (t) => {
  const failure = (options) => run({ stage: () => {}, stageLimit: 1, ...options }).catch(String);
  t.match(await failure({ parameters: { period: 100 } }), /`period` must be a function/);
  t.match(await failure({ stageLimit: -1 }), /`stageLimit` must be a whole number/);
  t.match(await failure({ limits: { p90Ms: 1 } }), /There is no limit 'p90Ms'/);
  t.match(await failure({ limits: { p95Ms: 1 } }), /needs a scenario to measure/);
});
