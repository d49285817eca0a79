import test from "tape";
import { crud } from "../../scenarios/apps/crud.js";
import * as root from "../index.js";
import * as legacy from "./index.js";

const { combine, Config, localOnly, Orchestrator, runSeries, tapeExecutor } = legacy;
const config = Config.gen({ app: Config.dna(crud) });

test("the root has every name", (t) => {
  t.deepEqual(
    Object.keys(legacy).filter((name) => root[name] !== legacy[name]),
    [],
  );
  t.end();
});

test("run counts the scenarios, goes on after one throws, and cleans up", async (t) => {
  const printed = t.capture(console, "error");
  const reported = [];
  const reporter = { before: (total) => reported.push(total), after: (stats) => reported.push(stats) };
  const orchestrator = new Orchestrator({ middleware: combine(runSeries(), localOnly), reporter });
  let conductor;
  orchestrator.registerScenario("throws", async (s) => {
    ({ conductor } = (await s.players({ alice: config }, true)).alice);
    s.fail(s.description);
  });
  orchestrator.registerScenario("follows", async () => t.pass("the next one runs"));
  orchestrator.registerScenario.skip("skipped", async () => t.fail());
  const stats = await orchestrator.run();

  t.equal(stats.successes, 1);
  t.deepEqual(
    stats.errors.map(({ description, error }) => [description, error.message]),
    [["throws", "s.fail: throws"]],
  );
  t.deepEqual([orchestrator.numRegistered(), reported, conductor.isRunning], [3, [2, stats], false]);
  t.equal(printed().length, 1, "without an executor the error is printed");
});

test("only runs only those", async (t) => {
  const ran = [];
  const orchestrator = new Orchestrator({ mode: { executor: "none" } });
  orchestrator.registerScenario("a", (s) => ran.push(s.description));
  orchestrator.registerScenario.only("b", (s) => ran.push(s.description));
  t.deepEqual([await orchestrator.run(), ran], [{ successes: 1, errors: [] }, ["b"]]);
});

test("under tape each scenario is a test, which ends once, and fails by what is thrown", async (t) => {
  const harness = test.createHarness();
  const rows = harness.createStream({ objectMode: true });
  const seen = [];
  rows.on("data", ({ type, name, ok }) => type !== "end" && seen.push(type === "test" ? name : `${ok} ${name}`));
  const orchestrator = new Orchestrator({ middleware: tapeExecutor(harness) });
  orchestrator.registerScenario("throws", async () => Promise.reject(new Error("boom")));
  orchestrator.registerScenario("ends itself", async (_, t) => (t.pass("fine"), t.end()));
  orchestrator.registerScenario("plans", async (_, t) => (t.plan(1), t.pass("planned")));
  orchestrator.registerScenario("s.fail", async (s) => s.fail("told"));
  const { successes, errors } = await orchestrator.run();
  await new Promise((resolve) => rows.on("end", resolve));

  t.deepEqual(seen, [
    ...["throws", "false Error: boom", "ends itself", "true fine"],
    ...["plans", "true planned", "s.fail", "false told"],
  ]);
  t.deepEqual([successes, errors.length], [3, 1]);
});

test("today's options reach each scenario, and so does its clock", async (t) => {
  const orchestrator = new Orchestrator({ middleware: localOnly, backend: "simulation", seed: 5 });
  orchestrator.registerScenario("sleeps", async (s) => {
    const { seed, clock } = await s.scenario();
    const start = clock.now();
    await root.pause(86_400_000);
    t.deepEqual([seed, clock.now() - start], [5, 86_400_000]);
  });
  t.deepEqual(await orchestrator.run(), { successes: 1, errors: [] });
});

test("bad input is named", async (t) => {
  t.throws(() => new Orchestrator({ middleware: localOnly, mode: {} }), /not both/);
  t.throws(() => combine(localOnly, undefined), /Middleware 2 must be a function/);
  t.throws(() => tapeExecutor(), /tapeExecutor takes tape/);
  t.throws(() => new Orchestrator({ middleware: localOnly }).registerScenario(() => {}), /takes a description/);

  t.capture(console, "error");
  const orchestrator = new Orchestrator({ middleware: localOnly, backend: "nowhere" });
  orchestrator.registerScenario("never runs", () => t.fail());
  t.match(String((await orchestrator.run()).errors[0].error), /There is no backend 'nowhere'/);
});
