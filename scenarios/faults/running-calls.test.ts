import { dhtSync, pause, runScenario } from "fermata-holochain";
import { defineZome } from "fermata-holochain/hdk";
import test from "tape";
import { ledger } from "../../fixtures/typescript/ledger.js";

const simulated = { backend: "simulation", logLevel: "silent" };
const failureOf = (running) => running.then(String, (error) => error.message);
const payloads = (player) => player.signals.received.map(({ payload }) => payload);

function withPlayers(count, body, options = simulated) {
  const play = async (scenario) => {
    const players = await scenario.addPlayersWithSameApp(ledger, count);
    for (const player of players) await ledger.as(player).notes();
    await dhtSync(players, players[0].cells[0].cell_id[0]);
    await body(scenario, ...players);
  };
  return runScenario(play, true, options);
}

for (const backend of ["simulation", "processes"]) {
  for (const [how, polling] of Object.entries({
    "sleeping between looks": { looks: 500, sleepMs: 50 },
    "with no pause": { looks: 900_000, sleepMs: 0 },
  })) {
    test(`${backend}: a zome that polls, ${how}, sees a record arrive`, (t) =>
      withPlayers(
        2,
        async (scenario, alice, bob) => {
          const looking = ledger.as(bob).poll({ text: "late", ...polling });
          await bob.signals.next(({ payload }) => payload === "missed");
          await ledger.as(alice).write("late");
          t.ok((await looking) > 1);
        },
        { backend },
      ));
  }

  test(`${backend}: what a zome does after a sleep happens after it, and its conductor answers meanwhile`, (t) =>
    withPlayers(
      1,
      async (scenario, alice) => {
        const startMs = scenario.clock.now();
        const napping = ledger.as(alice).nap(300);
        await alice.signals.next(({ payload }) => payload === "asleep");
        if (backend === "simulation") {
          await ledger.as(alice).write("meanwhile");
          t.deepEqual(payloads(alice), ["asleep"]);
        }
        await alice.signals.next(({ payload }) => payload === "awake");
        t.ok(scenario.clock.now() - startMs >= 299);
        t.ok((await napping) / 1000 <= scenario.clock.now() + 10, "its clock is not left ahead");
      },
      { backend },
    ));
}

test("a sleep overshoots by little, and one that never ends fails by name", (t) =>
  withPlayers(1, async (scenario, alice) => {
    const startMs = scenario.clock.now();
    await ledger.as(alice).nap(30_000);
    const sleptMs = scenario.clock.now() - startMs;
    t.ok(sleptMs >= 30_000 && sleptMs < 30_600, `${sleptMs} ms`);
    const endless = alice.cells[0].callZome({ zome_name: "ledger", fn_name: "nap", payload: 1e12 }, 3_600_000);
    t.match(await failureOf(endless), /read sys_time in a loop for 10 minutes/);
  }));

test("calls made together run together, except on the calm schedule", async (t) => {
  for (const [schedule, counts, failures] of [
    ["shuffled", [0, 0], 1],
    ["calm", [0, 1], 0],
  ]) {
    await withPlayers(
      2,
      async (scenario, alice, bob) => {
        t.deepEqual(await Promise.all([ledger.as(alice).mark(), ledger.as(bob).mark()]), counts, schedule);
        const writes = await Promise.all(["a", "b"].map((text) => failureOf(ledger.as(alice).write(text))));
        t.equal(writes.filter((text) => /head has moved/.test(text)).length, failures, schedule);
      },
      { ...simulated, schedule },
    );
  }
});

test("nobody is told that a peer has stopped", (t) =>
  withPlayers(2, async (scenario, alice, bob) => {
    scenario.network.drop({ to: alice });
    const get = { fn_name: "mustGet", payload: await ledger.as(bob).write("never sent") };
    await bob.conductor.shutDown();
    const timed = async (call) => {
      const startMs = scenario.clock.now();
      const text = await failureOf(alice.cells[0].callZome({ zome_name: "ledger", ...call }, 200_000));
      return [
        Math.round((scenario.clock.now() - startMs) / 1000),
        /\w+ response channel dropped|Failed to get/.exec(text)?.[0],
      ];
    };
    t.deepEqual(await timed(get), [60, "get response channel dropped"]);
    t.deepEqual(await timed(get), [0, "Failed to get"], "then it is no longer taken for an authority");
    t.deepEqual(await timed({ fn_name: "ask", payload: bob.agentPubKey }), [
      60,
      "call_remote response channel dropped",
    ]);
  }));

test("on 0.7 an author serves its record from the moment of the commit, and on 0.6 a step later", async (t) => {
  for (const [line, expected] of Object.entries({ "0.7.1": /^null$/, "0.6": /Failed to get/ })) {
    const body = async (scenario, alice, bob) => {
      await alice.conductor.pause("publishing");
      t.match(await failureOf(ledger.as(bob).mustGet(await ledger.as(alice).write("new"))), expected, line);
    };
    await withPlayers(2, body, { ...simulated, line });
  }
});

test("a conductor takes each remote signal once", (t) =>
  withPlayers(2, async (scenario, alice, bob) => {
    const tell = (...agents) =>
      ledger
        .as(alice)
        .tell(agents)
        .then(() => pause(10));
    scenario.network.duplicate({ kind: "signal" });
    await tell(bob.agentPubKey);
    t.deepEqual(payloads(bob), ["hello"], "a copy is refused by its nonce");

    const lodger = await scenario.installPlayerApp(bob.conductor, {
      ...ledger,
      options: { networkSeed: scenario.networkSeed },
    });
    await tell(bob.agentPubKey, lodger.agentPubKey);
    t.equal(payloads(bob).length + payloads(lodger).length, 2, "of two agents on one conductor, one gets it");

    await bob.conductor.setClockOffset(6 * 60_000);
    await tell(bob.agentPubKey);
    t.equal(payloads(bob).length + payloads(lodger).length, 2, "one that has expired is refused");
  }));

test("scheduled functions of one tick run together, and the next tick waits for them", (t) =>
  withPlayers(1, async (scenario, alice) => {
    await ledger.as(alice).start(["first", "second"]);
    await pause(1000);
    t.equal(await ledger.as(alice).notes(), 1, "one of two writers finds the head moved");
    await ledger.as(alice).start(["slow", "again"]);
    await pause(3000);
    t.deepEqual(payloads(alice), ["slow", "again"]);
  }));

test("five post_commits run at once", (t) => {
  const zome = defineZome({
    name: "slow",
    entries: { note: {} },
    functions: { write: (hdk) => hdk.create("note", 1) },
    postCommit(hdk, [{ action }]) {
      if (action.type !== "Create") return;
      hdk.emitSignal("begun");
      for (const start = hdk.now(); hdk.now() - start < 1e6;);
    },
  });
  const play = async (scenario) => {
    const alice = await scenario.addPlayerWithApp(zome);
    for (let count = 0; count < 7; count++) await zome.as(alice).write();
    t.equal(payloads(alice).length, 5);
    await pause(1100);
    t.equal(payloads(alice).length, 7);
  };
  return runScenario(play, true, simulated);
});
