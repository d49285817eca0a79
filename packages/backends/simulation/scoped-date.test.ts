import { setTimeout as moduleTimer } from "node:timers";
import { setTimeout as moduleSleep } from "node:timers/promises";
import { promisify } from "node:util";
import { execa } from "execa";
import test from "tape";
import * as chat from "../../../fixtures/chatroom/chatroom.js";
import { builtEntry } from "../../../fixtures/node.js";
import { explore, pause, runScenario, Scenario } from "../../index.js";
import { drawSeed } from "./seeds.js";

const systemNow = Date.now;
const copiedSleep = promisify(setTimeout);
const SLEEPS = {
  setTimeout: (delayMs) => new Promise((resolve) => setTimeout(resolve, delayMs)),
  "node:timers": (delayMs) => new Promise((resolve) => moduleTimer(resolve, delayMs)),
  "node:timers/promises": (delayMs) => moduleSleep(delayMs),
};
const FORMS = {
  runScenario: (body, options) => runScenario(body, true, { backend: "simulation", ...options }),
  "new Scenario": async (body, options) => {
    const scenario = new Scenario({ backend: "simulation", ...options });
    await body(scenario).finally(() => scenario.cleanUp());
  },
};

/** The time that the zome's clock gives an action now, and that action's hash. */
async function stamp(player) {
  const hash = await chat.writeNote(player, `written at ${Date.now()}`);
  return { atMs: Math.floor((await player.chain()).at(-1).timestamp / 1000), hash };
}

for (const [form, simulate] of Object.entries(FORMS)) {
  test(`${form}: an action is dated between the test's readings of Date, whatever the seed`, (t) =>
    simulate(
      async (scenario) => {
        const firstMs = Date.now();
        const alice = await scenario.addPlayerWithApp(chat.chatroom);
        await pause(3_600_000);
        const beforeMs = new Date().getTime();
        const { atMs } = await stamp(alice);
        t.equal(firstMs, Date.UTC(2026, 0, 1));
        t.ok(firstMs + 3_600_000 <= beforeMs && beforeMs <= atMs && atMs <= Date.now());
        t.equal(new Date().constructor, Date);
      },
      { seed: 1 },
    ));

  test(`${form}: a drawn seed starts at a date read before it, and gives the same hashes later`, async (t) => {
    const earlierMs = Date.now();
    const seed = drawSeed();
    const latestMs = Date.now();
    const stamps = [];
    const body = async (scenario) => {
      const alice = await scenario.addPlayerWithApp(chat.chatroom);
      for (const [name, sleep] of Object.entries(SLEEPS)) {
        const startMs = Date.now();
        await sleep(70);
        t.equal(Date.now() - startMs, 70, name);
      }
      stamps.push(await stamp(alice));
    };
    await simulate(body, { seed });
    await simulate(body, { seed });
    t.deepEqual(stamps[1], stamps[0]);
    t.ok(stamps[0].atMs >= earlierMs + 210 && stamps[0].atMs < latestMs + 300);
  });

  test(`${form}: the clock does not stand still for a test that only waits`, (t) =>
    simulate(async (scenario) => {
      const alice = await scenario.addPlayerWithApp(chat.chatroom);
      let endMs = Date.now() + 20;
      while (Date.now() < endMs);
      endMs = Date.now() + 100;
      while (Date.now() < endMs) await copiedSleep(100);
      t.ok((await stamp(alice)).atMs >= endMs);
    }));
}

test("a real sleep that is longer than a request's time-out does not time the next request out", (t) =>
  FORMS.runScenario(
    async (scenario) => {
      const alice = await scenario.addPlayerWithApp(chat.chatroom);
      await SLEEPS.setTimeout(80);
      t.ok(await chat.writeNote(alice, "in time"));
    },
    { timeout: 40 },
  ));

test("every run of a search with a drawn seed starts at the present", async (t) => {
  const seed = drawSeed();
  const offsetsMs = [];
  await explore(() => void offsetsMs.push(Date.now() - Math.floor(seed / 1000)), { seed, runs: 4, progress: false });
  t.ok(offsetsMs.length > 1 && offsetsMs.every((offsetMs) => offsetMs >= 0 && offsetMs <= 1000));
});

test("Date belongs to the scenario that the test used last, until that is cleaned up", async (t) => {
  const simulated = new Scenario({ backend: "simulation", startTimeMs: Date.UTC(1999, 5) });
  const alice = await simulated.addPlayerWithApp(chat.chatroom);
  const isSystems = () => Date.now() > Date.UTC(2000, 0);
  await runScenario(async (real) => t.ok(isSystems() && real.clock.now() > Date.UTC(2000, 0)), true, {
    backend: "processes",
  });
  await FORMS.runScenario(async () => t.equal(Date.now(), Date.UTC(2026, 0, 1)), { seed: 1 });
  await stamp(alice);
  t.notOk(isSystems());
  await simulated.cleanUp();
  t.equal(Date.now, systemNow);
});

test("a test can replace Date.now and put it back", async (t) => {
  await FORMS.runScenario(
    async () => {
      const { now } = Date;
      Date.now = () => 5;
      t.equal(Date.now(), 5);
      Date.now = now;
      t.equal(Date.now(), Date.UTC(2026, 0, 1));
    },
    { seed: 1 },
  );
  t.equal(Date.now, systemNow);
});

test("without a seed or a body, the clock is the present and Node stays alive for a signal to come", async (t) => {
  const script = `
    import { Scenario } from ${builtEntry()};
    import { defineZome } from ${builtEntry("hdk")};
    const clock = defineZome({
      name: "clock",
      functions: { start: (hdk) => (hdk.schedule("tick"), hdk.now()) },
      scheduled: { tick: (hdk, previous) => previous ? hdk.emitSignal("tick") : { kind: "ephemeral", delayUs: 200_000 } },
    });
    const startMs = Date.now();
    const scenario = new Scenario();
    const [alice, bob] = await scenario.addPlayersWithSameApp(clock, 2);
    await bob.conductor.crash();
    const heard = new Promise((resolve) => alice.appWs.on("signal", resolve));
    console.log(Math.abs((await clock.as(alice).start()) / 1000 - startMs) < 60_000);
    await heard;
    console.log("heard");`;
  const { stdout } = await execa(process.execPath, ["--input-type=module", "-e", script], {
    env: { FERMATA_BACKEND: "simulation", FERMATA_SEED: "" },
    timeout: 120_000,
  });
  t.equal(stdout, "true\nheard", "and it ends once nothing more is to come");
});
