import { readFile } from "node:fs/promises";
import { setTimeout as realSleep } from "node:timers/promises";
import { promisify } from "node:util";
import { execa } from "execa";
import test from "tape";
import * as chat from "../../../fixtures/chatroom/chatroom.js";
import { builtEntry } from "../../../fixtures/node.js";
import * as probe from "../../../fixtures/probe/probe.js";
import { dhtSync, pause, runScenario } from "../../index.js";

const simulate = (body, options = {}) => runScenario(body, true, { backend: "simulation", seed: 1, ...options });
const failureOf = (promise) =>
  promise.then(
    () => "it passed",
    (error) => error.message,
  );
const sleep = (delayMs) => new Promise((resolve) => setTimeout(resolve, delayMs));
const pair = async (scenario) => {
  const players = await scenario.addPlayersWithSameApp(chat.chatroom, 2);
  await chat.openRoom(players, dhtSync);
  return players;
};

test("pause and advance move the clock that actions are stamped by", (t) =>
  simulate(
    async (scenario) => {
      const [alice] = await pair(scenario);
      await pause(3_600_000);
      await scenario.clock.advance(3_600_000);
      await chat.writeNote(alice, "two hours on");
      const stampMs = (await alice.chain()).at(-1).timestamp / 1000;
      t.equal(new Date(stampMs).toISOString().slice(0, 19), "2030-01-01T02:00:00");
      t.ok(Math.abs(scenario.clock.now() - stampMs) < 2);
    },
    { startTimeMs: Date.UTC(2030, 0, 1) },
  ));

test("virtual timers and Date belong to their scenario alone", async (t) => {
  const globals = [setTimeout, setInterval, clearTimeout, Date];
  const realYear = new Date().getFullYear();
  let finishOutside;
  const outside = new Promise((resolve) => (finishOutside = resolve));
  const virtual = simulate(
    async () => {
      const ticks = [];
      const interval = setInterval(() => ticks.push(new Date().getUTCHours()), 3_600_000);
      clearTimeout(Number(setTimeout(() => t.fail("it was cleared"), 5)));
      await sleep(3 * 3_600_000 + 1);
      clearInterval(interval);
      t.deepEqual([ticks, new Date().getUTCFullYear(), new Date(0).getTime()], [[1, 2, 3], 1999, 0]);
      t.ok(new Date() instanceof Date);
      await outside;
    },
    { virtualTimers: true, startTimeMs: Date.UTC(1999, 5) },
  );
  t.equal(new Date().getFullYear(), realYear, "the runner keeps the real Date");
  t.equal(await promisify(setTimeout)(1, "real"), "real");
  await simulate(async () => t.equal(new Date().getUTCFullYear(), 2005, "and a scenario beside it has its own"), {
    startTimeMs: Date.UTC(2005, 5),
  });
  finishOutside();
  await virtual;
  t.ok(
    [setTimeout, setInterval, clearTimeout, Date].every((one, index) => one === globals[index]),
    "the globals are put back",
  );
});

test("real timers and I/O are waited for, and real sleep counts as virtual time too", (t) =>
  simulate(async (scenario) => {
    const [alice, bob] = await pair(scenario);
    const signal = bob.signals.next();
    await sleep(30);
    await realSleep(30);
    await readFile(chat.chatroomPath);
    await chat.send(alice, "late");
    t.equal((await signal).payload.message.text, "late", "the wait did not time out meanwhile");

    scenario.network.delay({ kind: "data" }, 40);
    const hash = await chat.writeNote(alice, "slow");
    t.equal(await chat.getNote(bob, hash), null);
    await sleep(50);
    t.equal(await chat.getNote(bob, hash), "slow");
  }));

test("a timer that a suite never clears does not slow pause down", (t) =>
  simulate(async (scenario) => {
    const guard = setTimeout(() => t.fail("the pause was sat out for real"), 20_000);
    const startMs = scenario.clock.now();
    await pause(600_000);
    t.equal(scenario.clock.now() - startMs, 600_000);
    clearTimeout(guard);
  }));

test("a scenario's own promise is served by delayed messages", (t) =>
  simulate(async (scenario) => {
    const [alice, bob] = await pair(scenario);
    scenario.network.delay({ kind: "signal" }, 120_000);
    const heard = new Promise((resolve) => bob.appWs.on("signal", resolve));
    await chat.send(alice, "slow");
    t.equal((await heard).value.payload.message.text, "slow");
  }));

test("a wait that can never end fails, saying what for, and with its seed", async (t) => {
  const forSignal = await failureOf(
    simulate(async (scenario) => (await pair(scenario))[1].signals.next(), { seed: 7 }),
  );
  t.match(forSignal, /Nothing more can happen, and the scenario is waiting for .*signal/);
  t.match(forSignal, /Seed 7\. To run this again, set FERMATA_BACKEND=simulation FERMATA_SEED=7\./);

  const forOwnPromise = await failureOf(
    simulate(async (scenario) => {
      const [alice, bob] = await pair(scenario);
      scenario.network.hold({ kind: "signal" });
      const heard = new Promise((resolve) => bob.appWs.on("signal", resolve));
      await chat.send(alice, "held");
      await heard;
    }),
  );
  t.match(
    forOwnPromise,
    /waiting for a promise that nothing can settle.*\n {2}hold\(\{ kind: "signal" \}\) is holding 1 message/,
  );
});

test("a failed tape assertion is followed by the seed", async (t) => {
  const script = `
    import test from "tape";
    import { runScenario } from ${builtEntry()};
    await runScenario((scenario) => scenario.clock.advance(1), true, { backend: "simulation" });
    test("fails", (t) => runScenario(() => t.fail(), true, { backend: "simulation", seed: 42 }));`;
  const cwd = new URL("../../..", import.meta.url);
  const { stdout } = await execa(process.execPath, ["--input-type=module", "-e", script], {
    cwd,
    reject: false,
  });
  t.match(stdout, /not ok 1[^]*\n# Seed 42\. To run this again/);
});

test("a function scheduled for every hour runs 24 times in a virtual day", (t) =>
  simulate(async (scenario) => {
    const scheduled = probe.last(probe.emitSignal("tick"), { Persisted: "0 0 * * * * *" });
    const alice = await scenario.addPlayerWithApp(probe.probeApp({ properties: { scheduled } }));
    await probe.run(alice, probe.host("schedule", "scheduled"));
    await alice.signals.next();
    await scenario.clock.advance(24 * 3_600_000 + 60_000);
    t.equal(alice.signals.received.length, 1 + 24);
  }));

test("a held call times out on the virtual clock", (t) =>
  simulate(async (scenario) => {
    const [alice, bob] = await pair(scenario);
    scenario.network.hold({ kind: "call" });
    const startMs = scenario.clock.now();
    t.match(await failureOf(chat.writeNoteAndPing(alice, "never", bob.agentPubKey)), /timed out|did not answer/);
    t.ok(scenario.clock.now() - startMs >= 15_000);
  }));

test("a step limit and bad settings are reported", async (t) => {
  t.match(await failureOf(simulate(pair, { maxSteps: 20 })), /limit of 20 steps/);
  t.match(
    await failureOf(simulate(pair, { schedule: "wild" })),
    /schedule must be one of shuffled, calm, random, but got wild/,
  );
});
