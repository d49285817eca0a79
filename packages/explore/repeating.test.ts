import assert from "node:assert/strict";
import { getRandomValues, randomBytes, randomFill, randomFillSync, randomInt, randomUUID } from "node:crypto";
import { clearInterval as moduleClear, setInterval as moduleInterval, setTimeout as moduleTimer } from "node:timers";
import { scheduler, setInterval as ticks, setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import test from "tape";
import { ledger } from "../../fixtures/typescript/ledger.js";
import { explore, RaceError, runScenario } from "../index.js";

const quietly = { seed: 1, progress: false };
const failureOf = (running) =>
  running.then(
    () => undefined,
    (error) => error,
  );
const repeatably = (body, seed = 1) => runScenario(body, true, { backend: "simulation", repeatable: true, seed });
const systemNow = performance.now.bind(performance);

async function bobSeesMark(scenario) {
  const [alice, bob] = await scenario.addPlayersWithSameApp(ledger, 2);
  await ledger.as(alice).mark();
  return (await ledger.as(bob).mark()) === 1;
}

const DRAWS = {
  "Math.random": () => Math.random(),
  "crypto.getRandomValues": () => crypto.getRandomValues(new Uint32Array(2)),
  "crypto.randomUUID": () => crypto.randomUUID(),
  getRandomValues: () => getRandomValues(new Uint8Array(8)),
  randomBytes: () => randomBytes(8).toString("hex"),
  "randomBytes with a callback": async () => (await promisify(randomBytes)(8)).toString("hex"),
  randomFill: () => promisify(randomFill)(new Uint8Array(8)),
  randomFillSync: () => randomFillSync(new Uint16Array(4)),
  randomInt: () => randomInt(2 ** 40),
  randomUUID: () => randomUUID(),
};

test("random numbers follow the seed inside a repeatable scenario, and nowhere else", async (t) => {
  for (const [name, draw] of Object.entries(DRAWS)) {
    const drawn = [];
    for (const seed of [1, 1, 2]) await repeatably(async () => drawn.push(String(await draw())), seed);
    t.ok(drawn[0] === drawn[1] && drawn[1] !== drawn[2], name);
    t.notEqual(String(await draw()), String(await draw()));
  }
});

test("the seeded functions keep their ranges and their refusals", (t) =>
  repeatably(() => {
    t.match(randomUUID(), /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/);
    t.deepEqual(new Set(Array.from({ length: 50 }, () => randomInt(-1, 2))), new Set([-1, 0, 1]));
    t.deepEqual([...randomFillSync(new Uint32Array(3), 1, 1)].map(Boolean), [false, true, false]);
    t.throws(() => randomBytes(-1), RangeError);
  }));

test("performance.now and every timer are on the virtual clock", (t) =>
  repeatably(async () => {
    const minuteMs = 60_000;
    const sleeps = [
      () => new Promise((resolve) => setTimeout(resolve, minuteMs)),
      () => new Promise((resolve) => moduleTimer(resolve, minuteMs)),
      () =>
        new Promise((resolve) => {
          const timer = moduleInterval(() => resolve(moduleClear(timer)), minuteMs);
        }),
      () => sleep(minuteMs, null, { signal: new AbortController().signal }),
      () => scheduler.wait(minuteMs),
      () => ticks(minuteMs).next(),
    ];
    for (const [index, wait] of sleeps.entries()) {
      await wait();
      t.equal(performance.now(), (index + 1) * minuteMs);
    }
    const stopper = new AbortController();
    setTimeout(() => stopper.abort(), 5);
    t.equal((await failureOf(sleep(minuteMs, null, { signal: stopper.signal }))).name, "AbortError");
  }));

test("a failure that depends on a random id is found, replayed and pasted", async (t) => {
  const body = async (scenario) => assert.ok(Math.random() > 0.2 || (await bobSeesMark(scenario)), "bob sees it");
  const found = await failureOf(explore(body, quietly));
  t.ok(found.isRepeatable && found.isShrunk);
  t.equal((await failureOf(runScenario(body, true, { replay: found.replay }))).message, "bob sees it");
  const options = new Function(`return ${/run it with (\{.*\})/.exec(found.code)[1]}`)();
  const pasted = (scenario) => (new Function("scenario", found.code)(scenario), body(scenario));
  t.match((await failureOf(runScenario(pasted, true, options))).message, /^bob sees it/);
});

test("a failure that does not repeat is reported with its assertion, seed and deviations", async (t) => {
  let misses = 0;
  const body = async (scenario) => assert.ok((await bobSeesMark(scenario)) || misses++ > 0, "only the first miss");
  const found = await failureOf(explore(body, quietly));
  t.ok(found instanceof RaceError && !found.isRepeatable);
  t.ok(found.cause instanceof assert.AssertionError);
  t.match(found.message, /only the first miss.*outside the simulation.*with seed 1, with \d+ deviations?:\n {2}1\. /s);
});

test("an assertion in a promise that nobody awaits is a finding", async (t) => {
  const body = async (scenario) => {
    const isSeen = await bobSeesMark(scenario);
    void (async () => assert.ok(isSeen, "in a handler"))();
  };
  const found = await failureOf(explore(body, quietly));
  t.deepEqual([found.cause.message, found.deviations.length], ["in a handler", 1]);
});

for (const ending of ["cleanUp", "shutDown"]) {
  test(`the body may call ${ending}`, async (t) => {
    const body = (isChecked) => async (scenario) => {
      const isSeen = await bobSeesMark(scenario);
      await scenario[ending]();
      assert.ok(isSeen || !isChecked);
    };
    t.equal((await explore(body(false), { ...quietly, runs: 25 })).runs, 25);
    t.equal((await failureOf(explore(body(true), quietly))).deviations.length, 1);
  });
}

test("a time limit ends shrinking", async (t) => {
  const timeMs = 3000;
  let runsSinceFailure = 0;
  const body = async (scenario) => {
    const isSeen = await bobSeesMark(scenario);
    // The first run after the failing one uses up all the time there is.
    if (runsSinceFailure > 0 && runsSinceFailure++ === 1) {
      const leftMs = Math.max(startMs + timeMs - systemNow(), timeMs / 4) + 100;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, leftMs);
    }
    if (!isSeen) runsSinceFailure ||= 1;
    assert.ok(isSeen);
  };
  const startMs = systemNow();
  const found = await failureOf(explore(body, { ...quietly, timeMs }));
  t.equal(runsSinceFailure, 3, "the failing run, its repetition and the calm run");
  t.notOk(found.isShrunk);
  t.match(found.message, /when time ran out/);
});
