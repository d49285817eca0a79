import assert from "node:assert/strict";
import test from "tape";
import { forum } from "../../../fixtures/typescript/forum.js";
import { ledger } from "../../../fixtures/typescript/ledger.js";
import { DefectError, dhtSync, explore, runScenario } from "../../index.js";

const failureOf = (running) =>
  running.then(
    () => undefined,
    (error) => error,
  );
const lookBehind = (body, options) =>
  failureOf(explore(body, { seed: 1, runs: 12, syncs: "skip", progress: false, ...options }));

/** A test as people write them, with a sync after every write. */
const synced =
  (steps, zome = forum) =>
  async (scenario) => {
    const players = await scenario.addPlayersWithSameApp(zome, 2);
    const [alice, bob] = players.map((player) => zome.as(player));
    const write = async (writing) => {
      const result = await writing;
      await dhtSync(players, players[0].cells[0].cell_id[0]);
      return result;
    };
    await steps({ scenario, alice, bob, write });
  };

const listing = (ifAbsent) =>
  synced(async ({ alice, bob, write }) => {
    await write(alice.post("one"));
    assert.equal((await bob.list(ifAbsent)).length, 1);
  });

const changingTopic = (keepsOld) =>
  synced(async ({ alice, bob, write }) => {
    for (const text of ["one", "two"]) await write(alice.setTopic({ text, keepsOld }));
    assert.equal(await bob.topic(), "two");
  });

const sitting = (ifTaken, prefers) =>
  synced(async ({ alice, bob, write }) => {
    await write(alice.sit(ifTaken));
    await write(bob.sit(ifTaken).catch(() => {}));
    assert.deepEqual(await bob.sitter(prefers), await alice.sitter(prefers));
  });

/** A test of one player, so that only a newcomer can see its writes arrive. */
const editing = (ifAbsent) => async (scenario) => {
  const alice = forum.as(await scenario.addPlayerWithApp(forum));
  const hash = await alice.post("one");
  await alice.edit({ hash, text: "two" });
  assert.equal(await alice.newest({ hash, ifAbsent }), "two");
};

/** With its first sync skipped, it stops before bob's write. */
const pinning = (ifTwice) =>
  synced(async ({ alice, bob, write }) => {
    await write(alice.pin("rules"));
    assert.equal((await bob.pins(ifTwice)).length, 1);
    await write(bob.pin("rules"));
  });

const voting = (linksTo) =>
  synced(async ({ alice, bob, write }) => {
    for (const player of [alice, bob]) await write(player.vote(linksTo));
    assert.equal((await alice.votes()).length, 2);
  });

const PLANTED = [
  ["panic", listing("panic"), listing("skip"), /^list panics/, /bob's get missed the Post record, which alice's post/],
  [
    "half-way",
    listing("fail"),
    listing("skip"),
    /^list fails half-way.*: "A listed post is gone"$/,
    /bob's get missed the Post/,
  ],
  [
    "goes back",
    changingTopic(false),
    changingTopic(true),
    /^topic goes back .* of setTopic/,
    /from "alice setTopic #2" on/,
  ],
  [
    "conflict",
    sitting("refuse", "oldest"),
    sitting("queue", "oldest"),
    /^sit succeeds.*"The seat is taken"$/,
    /missed the link from an anchor to alice/,
  ],
  [
    "disagreement",
    sitting("leave", "own"),
    sitting("leave", "oldest"),
    /^sitter gives players different/,
    /"dhtSync" returned early/,
  ],
  ["goes back", editing("nothing"), editing("original"), /^newest loses .* of edit arrive/, /^a newcomer joined/],
  [
    "conflict",
    pinning("list"),
    pinning("merge"),
    /^pin writes more .* pins lists a thing twice/,
    /went on with "bob pin"\nin pin, bob's get_links missed/,
  ],
  ["conflict", pinning("fail"), pinning("merge"), /pins fails for good: "It is pinned twice"$/, /went on with/],
  ["disagreement", voting("entry"), voting("action"), /^votes gives players different/, /^several agents wrote post/],
];

for (const [kind, planted, twin, title, story] of PLANTED) {
  test(`${kind}, ${title}: found behind the syncs and replayed, and not in the fixed twin`, async (t) => {
    const found = await lookBehind(planted);
    t.ok(found instanceof DefectError);
    t.deepEqual(
      found.defects.map((defect) => defect.kind),
      [kind],
    );
    const [defect] = found.defects;
    t.match(defect.title, title);
    t.match(defect.explanation.join("\n"), story);
    const replayed = await failureOf(runScenario(planted, true, { replay: defect.replay }));
    t.equal(replayed?.defects[0].title, defect.title);
    t.equal(await lookBehind(twin), undefined);
    t.equal(await failureOf(runScenario(twin, true, { replay: defect.replay })), undefined);
  });
}

test("a search that keeps the syncs finds none of that", async (t) => {
  t.equal(await lookBehind(listing("panic"), { syncs: "keep" }), undefined);
});

test("a hash that only the test passed on is not held against the app, but one that the app showed is", async (t) => {
  const reading = (read) =>
    synced(async ({ alice, bob, write }) => {
      const hash = await write(alice.post("one"));
      await read(bob);
      assert.equal(await bob.length(hash), 3);
    });
  t.equal(await lookBehind(reading((bob) => bob.list("skip"))), undefined);
  t.match((await lookBehind(reading((bob) => bob.hashes())))?.defects[0].title, /^length panics/);
});

test("an answer that returns because the app undid something is no defect, and neither is a personal one", async (t) => {
  const undoing = synced(async ({ scenario, alice, bob, write }) => {
    await write(alice.post("one"));
    await write(alice.unlist());
    await write(bob.post("two"));
    assert.equal((await alice.list("skip")).length, 1);
    await scenario.cleanUp();
  });
  t.equal(await lookBehind(undoing), undefined);
  const counting = synced(async ({ alice, bob, write }) => {
    for (const player of [alice, bob]) await write(player.write("note"));
    assert.equal(await alice.notes(), await bob.notes());
  }, ledger);
  t.equal(await lookBehind(counting), undefined);
});

test("a list that has a thing twice whenever it is added twice is the app's design", async (t) => {
  const repeating = synced(async ({ alice, bob, write }) => {
    for (const player of [alice, bob]) await write(player.post("same"));
    await write(alice.vote("entry"));
    await write(alice.vote("entry"));
    assert.equal((await bob.votes()).length, 2);
  });
  t.equal(await lookBehind(repeating), undefined);
});

test("an answer that is drawn at random does not go back", async (t) => {
  const sampling = synced(async ({ alice, bob, write }) => {
    for (const text of ["one", "two", "three", "four"]) await write(alice.post(text));
    await bob.sample();
  });
  t.equal(await lookBehind(sampling), undefined);
});

test("a failed assertion is reported apart from a defect", async (t) => {
  const found = await lookBehind(
    synced(async ({ alice, bob, write }) => {
      await write(alice.post("one"));
      await bob.list("fail");
      await alice.setTopic({ text: "topic", keepsOld: true });
      assert.ok(await bob.topic(), "bob sees the topic");
    }),
  );
  t.deepEqual([found.cause.message, found.blame, found.defects.length], ["bob sees the topic", "test", 1]);
  t.match(found.message, /^A schedule fails the scenario.*\n\n1 defect of the app behind/s);
});
