import { encodeHashToBase64 as text } from "@holochain/client";
import test from "tape";
import * as chat from "../../../fixtures/chatroom/chatroom.js";
import { dhtSync, runScenario } from "../../index.js";

const failureOf = (work) =>
  Promise.resolve()
    .then(work)
    .then(
      () => "it passed",
      (error) => error.message,
    );

function onBoth(name, count, body, options = {}) {
  for (const backend of ["simulation", "processes"]) {
    test(`${backend}: ${name}`, (t) =>
      runScenario(
        async (scenario) => {
          const players = await scenario.addPlayersWithSameApp(chat.chatroom, count);
          const room = await chat.openRoom(players, dhtSync);
          const sync = (some = players, timeoutMs = undefined) =>
            dhtSync(some, chat.dnaOf(players[0]), undefined, timeoutMs);
          await body(t, { scenario, network: scenario.network, players, room, sync });
        },
        true,
        { backend, seed: 1, ...options },
      ));
  }
}

onBoth(
  "holding data keeps a record away by every route, and waits say so",
  3,
  async (t, { network, players, sync }) => {
    const [alice, bob, carol] = players;
    const held = network.hold({ to: bob, kind: "data" });
    const hash = await chat.writeNote(alice, "kept");
    await carol.waitFor(hash);
    const rule = `hold({ to: ${bob.conductor.name}, kind: "data" })`;
    for (const wait of [() => bob.waitFor(hash, { timeoutMs: 400 }), () => sync(players, 400)]) {
      const message = await failureOf(wait);
      t.ok(message.includes(rule), message);
    }
    t.equal(await chat.getNote(bob, hash), null);
    const types = held.list().flatMap(({ ops }) => ops.map(({ type }) => type));
    t.deepEqual(types.sort(), ["RegisterAgentActivity", "StoreEntry", "StoreRecord"], "each op is listed once");

    await held.release({ opType: "CreateRecord" });
    await bob.waitFor(hash);
    t.equal(held.list().flatMap(({ ops }) => ops).length, 2, "the rest is still held");
    await held.drop();
    await sync();
  },
);

onBoth("a predicate sees decoded entries and signals", 2, async (t, { network, players: [alice, bob], sync }) => {
  network.drop({ kind: "signal", where: ({ payload }) => payload.message.text === "lost" });
  const twice = network.duplicate({ kind: "signal" });
  const held = network.hold({ where: ({ op }) => op?.entry?.text === "secret" });
  await chat.send(alice, "lost");
  await chat.send(alice, "echo");
  await chat.send(alice, "last");
  t.deepEqual(
    (await bob.signals.take(2)).map(({ payload }) => payload.message.text),
    ["echo", "last"],
    "the copy is refused by its nonce",
  );
  await twice.heal();
  const hash = await chat.writeNote(alice, "secret");
  t.deepEqual(
    (await held.waitFor())[0].ops.map(({ actionHash }) => actionHash),
    [text(hash), text(hash)],
  );
  await network.heal();
  await sync();
  t.equal(bob.signals.received.length, 2);
});

onBoth("a one-way partition lets the other way through", 2, async (t, { network, players: [alice, bob], sync }) => {
  const cut = network.partitionOneWay("alice", [bob]);
  const [fromAlice, fromBob] = [await chat.writeNote(alice, "a"), await chat.writeNote(bob, "b")];
  await alice.waitFor(fromBob);
  t.match(await failureOf(() => bob.waitFor(fromAlice, { timeoutMs: 200 })), /kept away by: partitionOneWay/);
  await cut.heal();
  await sync();
  t.equal(await chat.getNote(bob, fromAlice), "a");
});

onBoth(
  "an offline player writes on, and its remote calls fail at once",
  2,
  async (t, { players: [alice, bob], sync }) => {
    await alice.conductor.goOffline();
    const hash = await chat.writeNote(alice, "on the train");
    t.match(await failureOf(() => chat.writeNoteAndPing(alice, "ping", bob.agentPubKey)), /did not answer/);
    t.equal(await chat.getNote(bob, hash), null);
    await alice.conductor.goOnline();
    await sync();
    t.equal(await chat.getNote(bob, hash), "on the train");
  },
);

onBoth(
  "a paused stage shows the half-way state, one op a step",
  2,
  async (t, { scenario, players: [alice, bob], sync }) => {
    const integration = await bob.conductor.pause("integration");
    const hash = await chat.writeNote(alice, "half way");
    const inLimbo = async () => (await bob.ops()).filter(({ state }) => state === "validated");
    await scenario.eventually(async () => (await inLimbo()).length === 3);
    t.equal((await inLimbo())[0].why, "it is waiting for integration, which is paused");
    t.equal(await chat.getNote(bob, hash), null);
    t.deepEqual([await integration.step(), (await inLimbo()).length], [true, 2]);
    await integration.resume();
    await sync();

    const postCommit = await alice.conductor.pause("post_commit");
    await bob.waitFor(await chat.send(alice, "unannounced"));
    t.equal(bob.signals.received.length, 0);
    await postCommit.resume();
    t.equal((await bob.signals.next()).payload.message.text, "unannounced");
  },
);

onBoth("an op in limbo names its missing dependency", 2, async (t, { scenario, network, players: [alice, bob] }) => {
  const all = network.hold({ to: bob, kind: "data" });
  const room = await chat.createRoom(alice, "unseen");
  network.hold({ to: bob, hash: room });
  await all.release();
  const waiting = await scenario.eventually(async () =>
    (await bob.ops()).find(({ missing }) => missing?.includes(text(room))),
  );
  t.equal(waiting.why, `it is missing ${text(room)}`);
});

onBoth(
  "forgeries are rejected or dropped",
  3,
  async (t, { scenario, players: [alice, bob, mallory] }) => {
    const eventOf = (kind) =>
      scenario.eventually(async () => (await scenario.events()).find((event) => event.kind === kind));
    const room = await chat.createRoom(bob, "lobby");
    const signal = (text) => {
      const payload = { type: "EntryCreated", hash: room, message: { room, author: alice.agentPubKey, text } };
      return { to: bob, zome: "chatroom", payload };
    };
    await mallory.dishonest.forgeSignal({ ...signal("as alice"), as: alice });
    await mallory.dishonest.forgeSignal(signal("as herself"));
    t.equal((await bob.signals.next()).payload.message.text, "as herself", "a signal needs its sender's signature");
    const counterfeit = await mallory.dishonest.forgeAction(
      { entry: { text: "x" }, entryIndex: 2 },
      { badSignature: true },
    );
    t.ok(await eventOf("discard"));
    t.equal(await chat.getNote(alice, counterfeit), null);
    t.deepEqual(await alice.warrants(), [], "a counterfeit proves nothing about anyone");
    t.equal(bob.signals.received.length, 1);

    const invalid = await mallory.dishonest.forgeAction({ entry: { text: "" }, entryIndex: 2 });
    const warrant = await scenario.eventually(async () => (await alice.warrants())[0]);
    t.deepEqual([warrant.warrantee, warrant.actionHashes], [text(mallory.agentPubKey), [text(invalid)]]);
    t.match((await eventOf("reject")).text, /A note needs text/);
  },
  { events: true },
);

onBoth(
  "dhtSync does not wait for what only a blocked agent could send",
  3,
  async (t, { scenario, network, players, sync }) => {
    const [alice, bob, mallory] = players;
    const held = network.hold({ from: mallory });
    await mallory.dishonest.skipValidation();
    const invalid = await chat.writeNote(mallory, "");
    await chat.writeNote(mallory, "never sent");
    const orphan = await chat.writeNote(mallory, "follows the one never sent");
    await scenario.eventually(() =>
      held.list().some(({ to, ops }) => to === "alice" && ops.some((op) => op.actionHash === text(orphan))),
    );
    await held.release({ to: alice, hash: orphan });
    await held.release({ to: alice, hash: invalid });
    await scenario.eventually(async () => (await bob.warrants()).length > 0);
    await held.drop();
    await sync([alice, bob], 5000);
    t.ok((await alice.ops()).some(({ actionHash, state }) => actionHash === text(orphan) && state === "waiting"));
  },
);

onBoth("a forked chain has two actions in one place", 2, async (t, { players: [alice, mallory] }) => {
  const first = await chat.writeNote(mallory, "heads");
  await alice.waitFor(first);
  const before = (await mallory.chain()).at(-1);
  await mallory.dishonest.forkChain();
  const second = await chat.writeNote(mallory, "tails");
  const after = (await mallory.chain()).at(-1);
  t.deepEqual([after.seq, after.prev, after.hash], [before.seq, before.prev, text(second)]);
  await alice.waitFor(second);
});

onBoth("churn follows the seed and ends with everyone back", 2, async (t, { scenario, players, sync }) => {
  const outages = await scenario.churn(players, { durationMs: 200, upMs: 100, downMs: 40, how: "crash" });
  t.ok(outages.length >= 2 && outages.every(({ atMs, forMs }) => atMs >= 50 && atMs + forMs <= 200));
  const hash = await chat.writeNote(players[0], "back");
  await sync();
  t.equal(await chat.getNote(players[1], hash), "back");
});

test("bad input is refused with its cause", (t) =>
  runScenario(
    async (scenario) => {
      const [alice, bob] = await scenario.addPlayersWithSameApp(chat.chatroom, 2);
      const { network } = scenario;
      for (const [attempt, expected] of [
        [() => network.hold({ receiver: bob }), /A filter has no "receiver"\. It takes from, to/],
        [() => network.hold({ to: undefined }), /"to" is undefined/],
        [
          () => network.hold({ to: "bobby" }),
          /"to" is 'bobby', but no conductor has that name\. There are: alice, bob\./,
        ],
        [() => network.hold({ to: 0 }), /"to" must be a player or a conductor/],
        [() => network.hold({ kind: "signals" }), /"kind" must be one of data, publish/],
        [() => network.hold({ kind: [] }), /"kind" is an empty list/],
        [() => network.hold({ opType: "Link" }), /"opType" must be one of StoreRecord/],
        [() => network.hold({ hash: "abc" }), /"hash" must be a Holochain hash/],
        [() => network.hold().release(undefined), /Select messages from list\(\)/],
        [() => network.drop({}, { rate: 10 }), /rate from 0 to 1/],
        [() => network.delay({}, -1), /delayMs must be a number of milliseconds/],
        [() => network.partition([alice], [alice, bob]), /is on two sides/],
        [() => alice.conductor.pause("gossip"), /must be one of validation, integration/],
        [() => alice.dishonest.forkChain({ back: 9 }), /cannot go back by 9/],
        [() => alice.chain(alice.agentPubKey), /runs no cell of the DNA/],
        [() => scenario.events(), /\{ events: true \}/],
        [() => scenario.eventually(() => false, { what: "luck" }), /waiting for luck\.\nIts last try gave false/],
      ]) {
        t.match(await failureOf(attempt), expected);
      }
    },
    true,
    { backend: "simulation" },
  ));

test("the real clock cannot be advanced", (t) =>
  runScenario(
    async (scenario) =>
      t.match(await failureOf(() => scenario.clock.advance(1)), /cannot advance the clock.*simulation/),
    true,
    { backend: "processes" },
  ));
