import assert from "node:assert/strict";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import test from "tape";
import { z } from "zod";
import { useEnv } from "../../fixtures/env.js";
import { defineZome } from "../hdk/index.js";
import { dhtSync, explore, InconclusiveError, RaceError, runScenario } from "../index.js";
import { readTrace } from "../trace/index.js";

const notes = defineZome({
  name: "notes",
  entries: { note: { shape: z.string() } },
  onRemoteSignal: (hdk, payload) => hdk.emitSignal(payload),
  functions: {
    write: (hdk, text) => hdk.create("note", text),
    read: (hdk, hash) => hdk.getEntry("note", hash),
    ping: (hdk, agent) => hdk.sendRemoteSignal([agent], "ping"),
  },
});
const quietly = { seed: 1, progress: false };
const failureOf = (running) =>
  running.then(
    () => undefined,
    (error) => error,
  );
const lostUpdate = new URL("../../scenarios/races/lost-update.ts", import.meta.url);

async function writeThenRead(scenario, isSynced) {
  const [alice, bob] = await scenario.addPlayersWithSameApp(notes, 2);
  const hash = await notes.as(alice).write("hi");
  if (isSynced) await dhtSync([alice, bob], alice.cells[0].cell_id[0]);
  return notes.as(bob).read(hash);
}
const racy = async (scenario) => assert.equal(await writeThenRead(scenario, false), "hi");
const sound = async (scenario) => assert.equal(await writeThenRead(scenario, true), "hi");

for (const strategy of ["random", "pct", "exhaustive"]) {
  test(`${strategy} finds a read that does not wait`, async (t) => {
    const found = await failureOf(explore(racy, { ...quietly, strategy }));
    t.ok(found instanceof RaceError);
    t.equal(found.seed, 1);
    t.deepEqual(
      found.deviations.map(({ type, at, until }) => ({ type, at, until })),
      [{ type: "hold", at: { when: "before", moment: "alice write" }, until: { when: "after", moment: "bob read" } }],
    );
    t.match(found.code, /network\.hold\(.*\n.*held\.release\(\)/);
    t.ok(found.cause instanceof assert.AssertionError);
  });
}

test("an exhaustive search says when it has covered everything, and its shards add up to it", async (t) => {
  const options = { ...quietly, strategy: "exhaustive", depth: 1 };
  const whole = await explore(sound, options);
  t.ok(whole.isComplete && whole.distinctSchedules > 10);
  const shards = [
    await explore(sound, { ...options, shard: "1/2" }),
    await explore(sound, { ...options, shard: "2/2" }),
  ];
  t.equal(shards[0].runs + shards[1].runs, whole.runs);
  t.notOk((await explore(sound, { ...options, runs: 5 })).isComplete, "not when its runs give out");
});

test("shards and workers find what one long search finds", async (t) => {
  const options = { ...quietly, seed: 3 };
  const alone = await failureOf(explore(lostUpdate, options));
  const shards = [];
  for (const shard of ["1/3", "2/3", "3/3"])
    shards.push(await failureOf(explore(lostUpdate, { ...options, shard, runs: alone.runs })));
  t.deepEqual(
    shards.filter(Boolean).map(({ replay }) => replay),
    [alone.replay],
  );
  const together = await failureOf(explore(lostUpdate, { ...options, workers: 2 }));
  t.deepEqual([together.runs, together.replay], [alone.runs, alone.replay]);
});

test("tape's assertions are searched like any other, and are not counted for each run", async (t) => {
  const found = await failureOf(
    explore(async (scenario) => t.equal(await writeThenRead(scenario, false), "hi", "bob reads it"), quietly),
  );
  t.equal(t.assertCount, 0);
  t.equal(found.cause.message, "bob reads it: expected 'hi', got null");
});

test("a signal is lost only if loss is switched on", async (t) => {
  const body = async (scenario) => {
    const [alice, bob] = await scenario.addPlayersWithSameApp(notes, 2);
    await notes.as(alice).ping(bob.agentPubKey);
    await bob.signals.next();
  };
  t.equal((await explore(body, { ...quietly, runs: 30 })).runs, 30);
  const found = await failureOf(explore(body, { ...quietly, faults: { loss: 1 } }));
  t.deepEqual(
    found.deviations.map(({ type, kind }) => [type, kind]),
    [["drop", "signal"]],
  );
});

test("an invariant is checked between the test's own steps", async (t) => {
  const body = async (scenario) => {
    const [alice, bob] = await scenario.addPlayersWithSameApp(notes, 2);
    scenario.invariant("nothing waits for a dependency", async () =>
      (await bob.ops()).every(({ state }) => state !== "waiting"),
    );
    await notes.as(alice).write("hi");
    await dhtSync([alice, bob], alice.cells[0].cell_id[0]);
  };
  const found = await failureOf(explore(body, quietly));
  t.equal(found.cause.message, 'The invariant "nothing waits for a dependency" does not hold.');
  t.ok(found.deviations.length > 0);
});

test("an invariant waits for a player that is down", async (t) => {
  const body = async (scenario) => {
    const [alice, bob] = await scenario.addPlayersWithSameApp(notes, 2);
    scenario.invariant("bob has a chain", async () => (await bob.chain()).length > 0);
    await notes.as(alice).write("hi");
  };
  t.equal((await explore(body, { ...quietly, runs: 10, faults: { crashes: 2 } })).runs, 10);
});

test("a condition after healing sees the faults ended, and can fail", async (t) => {
  const body = (expected) => async (scenario) => {
    const [alice, bob] = await scenario.addPlayersWithSameApp(notes, 2);
    scenario.network.partition([alice], [bob]);
    const hash = await notes.as(alice).write("hi");
    await bob.conductor.crash();
    scenario.afterHealing("bob has it", async () => (await notes.as(bob).read(hash)) === expected);
  };
  t.equal(await failureOf(runScenario(body("hi"), true, { backend: "simulation" })), undefined);
  t.match(
    (await failureOf(runScenario(body(null), true, { backend: "simulation" }))).message,
    /^After healing, "bob has it" does not hold/,
  );
});

test("an invariant that calls a zome, and a cue that never comes, are errors", async (t) => {
  const run = (prepare) =>
    failureOf(
      runScenario(
        async (scenario) => {
          const alice = await scenario.addPlayerWithApp(notes);
          prepare(scenario, alice);
          await notes.as(alice).write("hi");
        },
        true,
        { backend: "simulation" },
      ),
    );
  t.match(
    (await run((scenario, alice) => scenario.invariant("x", () => notes.as(alice).write("x")))).message,
    /cannot call a zome or wait/,
  );
  t.match(
    (await run((scenario) => scenario.before("alice wirte", () => {}))).message,
    /never came to "alice wirte".*alice write/,
  );
});

test("a run that hits its step limit is inconclusive", async (t) => {
  const error = await failureOf(explore(sound, { ...quietly, runs: 3, maxSteps: 20 }));
  t.ok(error instanceof InconclusiveError);
  t.match(error.message, /3 of 3 reached the limit of 20 steps/);
});

test("a scenario that needs no race, or cannot be repeated, is called that", async (t) => {
  const always = await failureOf(explore(() => assert.fail("broken"), quietly));
  t.deepEqual(always.deviations, []);
  t.match(always.message, /^The scenario fails on the calm schedule/);
  let count = 0;
  t.match(
    (await failureOf(explore(() => assert.ok(count++ !== 2), quietly))).message,
    /depend on something outside the simulation/,
  );
});

test("a finding's trace has the calm and the failing order", async (t) => {
  const folder = await mkdtemp(join(tmpdir(), "fermata-test-"));
  t.teardown(() => rm(folder, { recursive: true }));
  const found = await failureOf(explore(racy, { ...quietly, trace: folder }));
  t.deepEqual(
    (await readTrace(found.tracePath)).runs.map(({ label }) => label),
    ["calm order", "failing order"],
  );
});

test("bad options are refused at once", async (t) => {
  useEnv(t, { FERMATA_SEED: "" });
  const cases = [
    [{ run: 5 }, /explore has no option "run"/],
    [{ runs: 0 }, /`runs` must be a whole number, 1 or more, but it is 0/],
    [{ strategy: "dfs" }, /no strategy 'dfs'. Choose from: random, pct, exhaustive/],
    [{ faults: { crash: true } }, /faults has no option "crash". It takes loss, partitions, crashes/],
    [{ shard: "3/2", seed: 1 }, /`shard` must be like "2\/5"/],
    [{ shard: "1/2" }, /Shards need the same `seed`/],
    [{ workers: 2 }, /Export it from a module/],
    [{ scenario: { arcs: "some" } }, /`arcs` must be/],
  ];
  for (const [options, message] of cases) t.match((await failureOf(explore(sound, options))).message, message);
  t.match((await failureOf(explore(`${lostUpdate}#nope`))).message, /as "nope". It exports: default, fixed/);
});
