import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { dhtSync, explore, pause, RaceError, runScenario, Snapshot } from "fermata-holochain";
import { readTrace } from "fermata-holochain/trace";
import test from "tape";
import { ledger } from "../../fixtures/typescript/ledger.js";

const calmly = { backend: "simulation", schedule: "calm", virtualTimers: true, logLevel: "silent" };
const failureOf = (running) =>
  running.then(
    () => undefined,
    (error) => error,
  );
const sync = (players) => dhtSync(players, players[0].cells[0].cell_id[0]);

async function network(scenario, count) {
  const players = await scenario.addPlayersWithSameApp(ledger, count);
  for (const player of players) await ledger.as(player).notes();
  await sync(players);
  return players;
}

async function threeUpdates(scenario) {
  const players = await network(scenario, 2);
  const alice = ledger.as(players[0]);
  const original = await alice.write("v0");
  for (const text of ["v1", "v2", "v3"]) await alice.update({ original, text });
  await sync(players);
  return players.map((player) => () => ledger.as(player).updates(original));
}

async function lastUpdateIsNewest(scenario) {
  const seqs = await (await threeUpdates(scenario))[1]();
  assert.ok(seqs.at(-1) === Math.max(...seqs), "the last update is the newest");
}

/** Each passes on the calm schedule, and fails by the chance that it is named after. */
const GAMBLES = [
  ["read order", { line: "0.6" }, lastUpdateIsNewest, /bob's get_details took its records newest first, since/],
  ["stored order", { line: "0.7.1" }, lastUpdateIsNewest, /everyone's get_details took its records newest first/],
  [
    "read order",
    { line: "0.6" },
    async (scenario) => {
      const players = await network(scenario, 3);
      for (const player of players.slice(0, 2)) await ledger.as(player).write("same");
      await sync(players);
      const author = await ledger.as(players[2]).author("same");
      assert.ok(Buffer.from(author).equals(players[0].agentPubKey), "the first writer is the author");
    },
    /carol's get took its records newest first/,
  ],
  [
    "next read",
    {},
    async (scenario) => {
      const [alice, bob] = await network(scenario, 2);
      await ledger.as(alice).mark();
      const [first, second] = await ledger.as(bob).countTwice();
      assert.ok(first === second, "two reads of one call agree");
    },
    /bob's count_links came 50 ms later/,
  ],
  [
    "signal in a burst",
    {},
    async (scenario) => {
      const [alice] = await network(scenario, 1);
      await ledger.as(alice).burst(70);
      assert.ok(alice.signals.received.length === 70, "every signal arrives");
    },
    /alice's client lost signals that 64 newer ones had overrun/,
  ],
  [
    "authority",
    {},
    async (scenario) => {
      const [alice, bob, carol] = await network(scenario, 3);
      scenario.network.hold({ from: alice, kind: ["publish", "gossip"] });
      const hash = await ledger.as(alice).write("only here");
      assert.ok(!(await failureOf(ledger.as(bob).mustGet(hash))), `its author is asked, not ${carol.conductor.name}`);
    },
    /bob asked other authorities than usual/,
  ],
  [
    "arc at start",
    {},
    async (scenario) => {
      const [alice] = await scenario.addPlayersWithSameApp(ledger, 2);
      const infos = await alice.conductor.adminWs().agentInfo({ dna_hashes: null });
      const arcs = infos.map((info) => JSON.parse(JSON.parse(info).agentInfo).storageArc);
      assert.ok(arcs.every(Boolean), "everyone is an authority at once");
    },
    /^1. at the start, \w+ started with an empty arc/m,
  ],
  [
    "signal and answer",
    {},
    async (scenario) => {
      const [alice] = await network(scenario, 1);
      await ledger.as(alice).burst(1);
      assert.ok(alice.signals.received.length === 1, "the signal comes before the answer");
    },
    /a signal and the answer to a call reached alice's client the other way round/,
  ],
  [
    "due together",
    {},
    async (scenario) => {
      const [alice] = await network(scenario, 1);
      await ledger.as(alice).start(["first", "second"]);
      await pause(1000);
      assert.ok(await ledger.as(alice).author("first"), "the first to be scheduled commits");
    },
    /alice's scheduled functions started in reverse/,
  ],
];

for (const [chance, scenario, body, told] of GAMBLES) {
  test(`search tries "${chance}", and explains, replays and prints it`, async (t) => {
    const found = await failureOf(explore(body, { seed: 1, runs: 300, progress: false, scenario }));
    t.ok(found instanceof RaceError);
    const chances = found.deviations.filter(({ type }) => type === "chance");
    t.deepEqual(
      chances.map((made) => made.chance),
      [chance],
    );
    t.match(found.explanation.join("\n"), told);
    t.match(found.replay, /^fermata-replay-2\./);
    const replayed = await failureOf(runScenario(body, true, { ...scenario, replay: found.replay }));
    t.equal(replayed?.message, found.cause.message, "the replay fails alike");
    const pasted = (running) => (new Function("scenario", found.code)(running), body(running));
    const failure = await failureOf(runScenario(pasted, true, { ...calmly, ...scenario }));
    t.equal(failure?.message.split("\n")[0], found.cause.message, "so does the printed code");
  });
}

test("a replay of format 2 still fails its scenario", async (t) => {
  const replay = readFileSync(new URL("../../fixtures/formats/replay-2.txt", import.meta.url), "utf8");
  const failure = await failureOf(runScenario(lastUpdateIsNewest, true, { replay, line: "0.6" }));
  t.equal(failure?.message, "the last update is the newest");
});

test("search reaches every subset of one commit's records", async (t) => {
  const body = async (scenario) => {
    const [alice, bob] = await network(scenario, 2);
    await ledger.as(alice).writeThree();
    const written = (await alice.chain()).slice(-3);
    const held = (await bob.ops()).filter(({ type }) => type === "StoreRecord");
    assert.ok(
      String(written.map(({ hash }) => held.some(({ actionHash }) => actionHash === hash))) !== "false,true,false",
    );
  };
  const { deviations } = await failureOf(explore(body, { seed: 1, progress: false }));
  t.equal(deviations.length, 2, "the middle one alone takes two holds of one message");
});

test("on the random schedule two reads may differ in order on 0.6, but never on 0.7", async (t) => {
  for (const [line, expected] of [
    ["0.6", true],
    ["0.7.1", false],
  ]) {
    const readings = [];
    for (let seed = 1; seed <= 4; seed++) {
      const body = async (scenario) => {
        const reads = await threeUpdates(scenario);
        const orders = [];
        for (const read of [...reads, ...reads]) orders.push(String(await read()));
        readings.push(orders);
      };
      await runScenario(body, true, { ...calmly, schedule: "random", seed, line });
    }
    t.equal(
      readings.some((orders) => new Set(orders).size > 1),
      expected,
      line,
    );
    t.ok(new Set(readings.flat()).size > 1, "and runs differ");
  }
});

test("the last 64 signals of a burst always arrive", (t) =>
  runScenario(
    async (scenario) => {
      const [alice] = await network(scenario, 1);
      const rigged = scenario.rig("signal in a burst", "lost");
      await ledger.as(alice).burst(70);
      t.deepEqual(
        alice.signals.received.map(({ payload }) => payload),
        Array.from({ length: 64 }, (_, index) => index + 6),
      );
      await rigged.heal();
      await ledger.as(alice).burst(70);
      await pause(1);
      t.equal(alice.signals.received.length, 134, "a rig can be taken away");
    },
    true,
    calmly,
  ));

for (const backend of ["simulation", "processes"]) {
  test(`${backend}: a trace marks where a run relied on luck`, async (t) => {
    const folder = mkdtempSync(join(tmpdir(), "luck-"));
    t.teardown(() => rmSync(folder, { recursive: true }));
    const path = join(folder, "trace.json");
    const body = async (scenario) => {
      await lastUpdateIsNewest(scenario);
      await ledger.as(await scenario.addPlayerWithApp(ledger)).burst(65);
    };
    await runScenario(body, true, { backend, line: "0.6", trace: { mode: "on", path } });
    const marked = (await readTrace(path)).runs[0].events.filter(({ via }) => via === "luck");
    t.deepEqual(
      marked.map(({ notice }) => notice.text),
      [
        "this was luck; Holochain gives them in any order, anew at each read",
        "this was luck; Holochain is sure to deliver only the last 64",
      ],
    );
  });
}

test("rig refuses what it cannot do", async (t) => {
  const refusal = async (body, backend = "simulation") =>
    (await failureOf(runScenario(body, true, { backend }))).message;
  t.match(await refusal((scenario) => scenario.rig("order", "x")), /must be one of "read order", /);
  t.match(await refusal((scenario) => scenario.rig("read order", "x")), /"newest first".*but it is 'x'/);
  t.match(await refusal((scenario) => scenario.rig("read order", "newest first", { nth: 0 })), /`nth` must be/);
  t.match(await refusal((scenario) => scenario.rig("stored order", "newest first", { nth: 1 })), /takes no options/);
  t.match(await refusal((scenario) => scenario.rig("authority", "skip 1", { player: "bbo" })), /no conductor has/);
  t.match(await refusal((scenario) => scenario.rig("authority", "skip 1"), "processes"), /simulation/);
});

test("a newcomer waits for an authority that is down, but not for an agent that was always alone", async (t) => {
  const outcomeAfter = async (earlierCount) => {
    let outcome;
    const body = async (scenario) => {
      const earlier = await network(scenario, earlierCount);
      await ledger.as(earlier[0]).write("before");
      for (const { conductor } of earlier) await conductor.shutDown();
      scenario.rig("arc at start", "empty");
      const newcomer = await scenario.addPlayerWithApp(ledger);
      outcome = await ledger
        .as(newcomer)
        .author("before")
        .catch(({ message }) => message);
    };
    await runScenario(body, true, { ...calmly, timeout: 300_000 });
    return outcome;
  };
  t.equal(await outcomeAfter(1), null);
  t.match(await outcomeAfter(2), /likely response timeout/);
});

test("a fork of a snapshot starts with full arcs, and a restart after it need not", async (t) => {
  const snapshot = await Snapshot.take(async (scenario) => void (await network(scenario, 2)));
  const fullArcs = async ({ conductor }) => {
    const infos = await conductor.adminWs().agentInfo({ dna_hashes: null });
    return infos.filter((info) => JSON.parse(JSON.parse(info).agentInfo).storageArc).length;
  };
  const body = async (scenario) => {
    scenario.rig("arc at start", "empty");
    const [alice] = (await snapshot.fork(scenario)).players;
    t.equal(await fullArcs(alice), 2);
    await alice.conductor.shutDown();
    await alice.conductor.startUp();
    t.equal(await fullArcs(alice), 1);
  };
  await runScenario(body, true, calmly);
});
