import test from "tape";
import { published } from "../../../fixtures/forger.js";
import { Workbench } from "../../../fixtures/workbench.js";

const ALL_VALID = { StoreRecord: "Valid", RegisterAgentActivity: "Valid", StoreEntry: "Valid" };
const ALL_QUEUED = { StoreRecord: "queued", RegisterAgentActivity: "queued", StoreEntry: "queued" };
const UNLUCKY = { chances: { "late dependency": "stalls" } };

/** Alice's post has not reached the node. Bob's comments need it, and carol writes what needs nothing. */
async function setUp(options, arc = "full") {
  const bench = await Workbench.start(options);
  const [alice, bob, carol] = [
    await bench.meet("alice", arc),
    await bench.meet("bob", arc),
    await bench.meet("carol", arc),
  ];
  await bench.meet("dave", arc);
  const post = alice.create("post");
  const comment = () => bob.create(`needs ${post.signed.hash}`);
  /** For how long, to the next 50 ms, an op of carol's stays in limbo. */
  const delayMs = async () => {
    const note = carol.create("unrelated");
    await bench.publish(note);
    let waitedMs = 0;
    for (; bench.fateOf(note).StoreRecord !== "Valid" && waitedMs < 20_000; waitedMs += 50) await bench.advance(50);
    return waitedMs;
  };
  return { bench, alice, bob, carol, post, comment, delayMs };
}

test("a record is served without the one before it, which only its activity op waits for and fetches", async (t) => {
  const { bench, alice, post, delayMs } = await setUp();
  const next = alice.create("next");
  await bench.publish(next);
  t.deepEqual(bench.fateOf(next), { ...ALL_VALID, RegisterAgentActivity: "waiting" });
  const [{ dna }, [record, activity, entry]] = [bench.space, published("0.6", next)];
  t.deepEqual(bench.eventsOf("op-waiting"), [
    { type: "op-waiting", dna, op: activity.hash, missing: [post.signed.hash] },
  ]);
  t.deepEqual(bench.eventsOf("ops-validated").at(-1), { type: "ops-validated", dna, ops: [record.hash, entry.hash] });
  await bench.advance(99);
  t.deepEqual(bench.peek("get"), [], "an authority first gives it a moment to arrive");
  await bench.advance(1);
  t.deepEqual(
    bench.peek("get").map(({ query }) => query.basis),
    Array(3).fill(post.signed.hash),
  );
  await bench.answerGets(post);
  t.deepEqual([bench.fateOf(next), await delayMs(), bench.hasTimers], [ALL_VALID, 0, false]);
});

test("system validation sleeps for 10 s, again and again, while a dependency cannot be fetched", async (t) => {
  const { bench, alice, post, carol, delayMs } = await setUp();
  const next = alice.create("next");
  await bench.publish(next);
  await bench.advance(100);
  await bench.answerGets();
  t.deepEqual([await delayMs(), await delayMs()], [10_000, 10_000]);
  await bench.advance(1000);
  const note = carol.create("later");
  await bench.publish(post, note);
  t.deepEqual(bench.fateOf(note), ALL_QUEUED, "not even the dependency wakes it");
  t.match(bench.space.shard.limbo.get(published("0.6", note)[0].hash).reason, /^validation is asleep/);
  await bench.advance(9000);
  t.deepEqual([bench.fateOf(next), bench.fateOf(note), await delayMs()], [ALL_VALID, ALL_VALID, 0]);
});

test("a fetch that nobody answers is given up after 2 s, and is not repeated meanwhile", async (t) => {
  const { bench, alice, delayMs } = await setUp();
  await bench.publish(published("0.6", alice.create("next"))[1]);
  await bench.advance(2050);
  t.deepEqual([bench.take("get").length, await delayMs()], [3, 0]);
  await bench.advance(50);
  t.equal(await delayMs(), 10_000);
  t.ok(bench.take("get").length > 0, "it asks again");
});

for (const [comments, sleepMs] of [
  [1, 2800],
  [5, 2000],
  [20, 100],
]) {
  test(`app validation sleeps for ${sleepMs} ms after ${2 * comments} ops that a zome could not judge`, async (t) => {
    const { bench, comment, delayMs } = await setUp();
    await bench.publish(...Array.from({ length: comments }, comment));
    t.equal(await delayMs(), sleepMs);
  });
}

test("app validation sleeps on although its fetch, from one authority, has succeeded", async (t) => {
  const { bench, post, comment, delayMs } = await setUp();
  const waiting = comment();
  await bench.publish(waiting);
  await bench.advance(100);
  t.equal(bench.peek("get").length, 1);
  await bench.answerGets(post);
  t.equal(await delayMs(), 2700);
  t.deepEqual([bench.fateOf(waiting), await delayMs()], [ALL_VALID, 0]);
});

test("a validator that fails keeps app validation sleeping", async (t) => {
  const validate = ({ type }) => (type === "RegisterCreateLink" ? Promise.reject(new Error()) : { kind: "valid" });
  const { bench, bob, delayMs } = await setUp({ zomes: { first: { validate } } });
  await bench.publish(bob.link());
  t.deepEqual([await delayMs(), await delayMs()], [2900, 2900]);
});

test("a delete's record does not stall app validation while its original is being fetched", async (t) => {
  const { bench, bob, post, delayMs } = await setUp(UNLUCKY);
  const [record] = published("0.6", bob.delete(post));
  await bench.publish(record);
  await bench.advance(100);
  t.deepEqual([bench.space.shard.limbo.get(record.hash).missing, await delayMs()], [[post.signed.hash], 0]);
  t.equal(bench.peek("get").length, 3);
  await bench.answerGets();
  t.equal(await delayMs(), 2900);
});

test("a dependency that comes a moment late usually stalls nothing", async (t) => {
  const { bench, post, comment, delayMs } = await setUp();
  const waiting = comment();
  await bench.publish(waiting);
  await bench.advance(49);
  await bench.publish(post);
  t.deepEqual([bench.fateOf(waiting), await delayMs(), bench.hasTimers], [ALL_VALID, 0, false]);
});

for (const [loop, dependent, sleepMs] of [
  ["system", ({ alice }) => alice.create("next"), 10_000],
  ["app", ({ comment }) => comment(), 2800],
]) {
  test(`by chance ${loop} validation stalls all the same, and the end of a fault does not wake it`, async (t) => {
    const parts = await setUp(UNLUCKY);
    const { bench, post, delayMs } = parts;
    await bench.publish(dependent(parts));
    bench.space.intake.validation.retrySoon();
    await bench.publish(post);
    t.deepEqual(bench.eventsOf("luck"), [{ type: "luck", chance: "late dependency", answer: "stalls" }]);
    t.equal(await delayMs(), sleepMs);
  });
}

test("the end of a fault cuts short the sleep that it caused", async (t) => {
  for (const afterMs of [10, 1000]) {
    const { bench, carol, comment, delayMs } = await setUp();
    const note = carol.create("unrelated");
    await bench.publish(comment());
    await bench.advance(afterMs);
    await bench.publish(note);
    t.deepEqual(bench.fateOf(note), ALL_QUEUED);
    bench.space.intake.validation.retrySoon();
    await bench.settle();
    t.deepEqual([bench.fateOf(note), await delayMs()], [ALL_VALID, 0]);
  }
});

test("with partial arcs a node fetches at once what it is no authority for, and never stalls", async (t) => {
  const { bench, bob, alice, delayMs } = await setUp({ config: { arcs: { redundancy: 1 } } }, "partial");
  let far = alice.create("far");
  while (bench.space.isAuthority(far.signed.hash)) far = alice.create("far");
  await bench.publish(bob.create(`needs ${far.signed.hash}`));
  t.deepEqual(
    bench.peek("get").map(({ query }) => query),
    [{ about: "record", basis: far.signed.hash }],
  );
  await bench.answerGets();
  t.equal(await delayMs(), 0);
  await bench.advance(5);
  t.equal(bench.peek("get").length, 1, "it soon asks again");
});

test("a node fetches nothing while its cells are stopped, and asks again when one starts", async (t) => {
  const { bench, alice } = await setUp();
  await bench.publish(alice.create("next"));
  bench.cell.stop();
  await bench.advance(1000);
  t.deepEqual([bench.peek("get"), bench.hasTimers], [[], false]);
  bench.cell.start();
  await bench.advance(5);
  t.equal(bench.peek("get").length, 3);
});

test("a space that is closed leaves no timer and no work", async (t) => {
  const { bench, carol, comment } = await setUp();
  const { stages } = bench.runtime;
  stages.pause("integration");
  await bench.publish(comment());
  stages.pause("validation");
  await bench.publish(carol.create("queued"));
  bench.space.close();
  t.deepEqual(
    [bench.hasTimers, await stages.step("validation"), await stages.step("integration")],
    [false, false, false],
  );
});

test("validation and integration can each be paused, and stepped op by op", async (t) => {
  const { bench, post } = await setUp();
  const { stages } = bench.runtime;
  stages.pause("validation");
  stages.pause("integration");
  await bench.publish(post);
  for (const stage of ["validation", "validation", "integration"]) await stages.step(stage);
  t.deepEqual(bench.fateOf(post), { StoreRecord: "Valid", RegisterAgentActivity: "validated", StoreEntry: "queued" });
});

for (const [line, route, count] of [
  ["0.6", ["gossip-ops"], 3],
  ["0.7.1", ["gossip-ops"], 0],
  ["0.7.1", ["publish"], 3],
  ["0.7.1", ["gossip-ops", "publish"], 3],
  ["0.7.1", ["publish", "gossip-ops"], 3],
]) {
  test(`${line}: ops that come by ${route.join(", then ")} earn ${count} receipts`, async (t) => {
    const { bench, post } = await setUp({ line });
    bench.take("receipts");
    const ops = published(line, post);
    await Promise.all(route.map((type) => bench.deliver({ type, ops })));
    t.equal(bench.take("receipts").flatMap(({ receipts }) => receipts).length, count);
    t.deepEqual(
      bench.eventsOf("ops-received").at(-1).ops,
      ops.map(({ hash }) => hash),
    );
  });
}

test("an op has its verdict before it is integrated, and a pass that judges nothing reports nothing", async (t) => {
  const { bench, alice, carol } = await setUp();
  bench.runtime.stages.pause("integration");
  const records = [carol.create("fine"), carol.create("invalid")];
  await bench.publish(...records.map((record) => published("0.6", record)[0]));
  t.deepEqual(
    Array.from(bench.space.shard.limbo.values(), ({ status }) => status),
    ["Valid", "Rejected"],
  );
  const { length } = bench.eventsOf("ops-validated");
  await bench.publish(published("0.6", alice.create("next"))[1]);
  t.equal(bench.eventsOf("ops-validated").length, length);
});

test("a loop that wakes to no work sleeps again while its op is stuck", async (t) => {
  const { bench, comment, delayMs } = await setUp({ config: { gossipIntervalMs: 60_000 } });
  await bench.publish(comment());
  await bench.advance(2800 + 1000);
  t.equal(await delayMs(), 1800);
});

test("one dependency's coming does not end the search for another", async (t) => {
  const { bench, alice, bob, post } = await setUp();
  const unsent = bob.create("unsent");
  await bench.publish(alice.create("next"), bob.create("next"));
  await bench.publish(post);
  await bench.advance(100);
  t.deepEqual(
    bench.peek("get").map(({ query }) => query.basis),
    Array(3).fill(unsent.signed.hash),
  );
});

test("an op that waits for an agent's activity is judged again when more of it comes", async (t) => {
  let isComplete = false;
  const validate = ({ type }) =>
    type !== "RegisterCreateLink" || isComplete
      ? { kind: "valid" }
      : { kind: "unresolved", dependencies: { kind: "activity", author: alice.agent } };
  const { bench, alice, bob, post } = await setUp({ zomes: { first: { validate } } });
  const link = bob.link();
  await bench.publish(link);
  t.equal(bench.fateOf(link).RegisterAddLink, "waiting");
  isComplete = true;
  await bench.publish(post);
  t.equal(bench.fateOf(link).RegisterAddLink, "Valid");
});

test("validation does all its work when nobody listens to events", async (t) => {
  const { bench, alice, carol, post } = await setUp({ ...UNLUCKY, isRecorded: false });
  const [op] = published("0.6", post);
  await bench.publish({ ...op, basis: op.hash }, alice.create("next"), carol.create("invalid"));
  t.deepEqual([bench.blocked, bench.hasTimers], [[carol.agent], true]);
  t.deepEqual(
    bench.logs.map((log) => log.split(" ", 2)[1]),
    ["Dropped", "Rejected", "Rejected"],
  );
});
