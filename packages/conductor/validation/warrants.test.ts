import test from "tape";
import { accusing, cite, published } from "../../../fixtures/forger.js";
import { Workbench } from "../../../fixtures/workbench.js";
import { isGenuine } from "../dht/genuine.js";

async function setUp(line) {
  const bench = await Workbench.start({ line });
  const [alice, bob] = [await bench.meet("alice"), await bench.meet("bob")];
  const issued = () =>
    bench.space.shard.allWarrants().filter(({ signed }) => signed.warrant.author === bench.cell.id.agent);
  const proofs = () => issued().map(({ signed }) => signed.warrant.proof);
  return { bench, alice, bob, issued, proofs, charges: () => proofs().map(({ kind, seq }) => seq ?? kind) };
}

const errorsAt = ({ logs }) => logs.filter((log) => log.startsWith("error"));

test("an invalid action earns one signed warrant, which is published, and its author is shut out", async (t) => {
  const { bench, alice, issued, proofs } = await setUp("0.6");
  const [{ dna }, author, reason] = [bench.space, alice.agent, "invalid note"];
  const note = alice.create(reason);
  await bench.publish(note);
  t.deepEqual(proofs(), [accusing(note, { reason })]);
  const [[warrant], [record]] = [issued(), published("0.6", note)];
  t.ok(isGenuine(alice.codec, warrant));
  t.deepEqual(bench.blocked, [author]);
  t.deepEqual(bench.take("publish"), [{ type: "publish", ops: [warrant], to: "bob" }]);
  t.deepEqual(bench.eventsOf("warrant-issued"), [
    { type: "warrant-issued", dna, op: warrant.hash, warrantee: author, reason },
  ]);
  const rejected = { dna, op: record.hash, opType: "StoreRecord", action: note.signed.hash, author, reason };
  t.deepEqual(bench.eventsOf("op-rejected")[0], { type: "op-rejected", ...rejected });
  t.equal(bench.logs[0], `warn: Rejected a StoreRecord op of ${author}: invalid note`);

  const later = alice.create("x");
  await bench.deliver({ type: "publish", ops: published("0.6", later) }, "alice");
  t.deepEqual(bench.fateOf(later), {}, "nothing more is taken from its node");
});

test("each invalid action earns its own warrant, unless another node's is on its way", async (t) => {
  const { bench, alice, bob, proofs } = await setUp("0.6");
  const [first, second, third] = ["invalid 1", "invalid 2", "invalid 3"].map((text) => alice.create(text));
  const misdirected = bob.warrant(bob.agent, accusing(third));
  bench.space.shard.limbo.set(misdirected.hash, { op: misdirected, state: "waiting" });
  await bench.publish(
    bob.warrant(alice.agent, accusing(second)),
    first,
    second,
    third,
    bob.create(`needs ${alice.create("unsent").signed.hash}`),
  );
  t.deepEqual(proofs(), [accusing(first, { reason: "invalid 1" }), accusing(third, { reason: "invalid 3" })]);
});

test("a false warrant is rejected, and earns no warrant itself", async (t) => {
  const { bench, alice, bob, issued } = await setUp("0.7.1");
  await bench.publish(bob.warrant(alice.agent, accusing(alice.genesis[2])));
  t.deepEqual([issued(), bench.blocked, errorsAt(bench)], [[], [bob.agent], []]);
  const [{ action, author }] = bench.eventsOf("op-rejected");
  t.deepEqual([action, author], [null, bob.agent]);
});

test("a node whose cells have stopped issues no warrant", async (t) => {
  const { bench, alice, issued } = await setUp("0.6");
  const note = alice.create("invalid");
  bench.cell.stop();
  bench.space.intake.admit(published("0.6", note));
  await bench.settle();
  t.deepEqual([bench.fateOf(note).StoreRecord, issued(), errorsAt(bench)], ["Rejected", [], []]);
});

for (const [line, characters] of [
  ["0.6", 300],
  ["0.7.1", 252],
]) {
  test(`${line}: a warrant keeps ${characters} whole characters of a long reason`, async (t) => {
    const { bench, alice, proofs } = await setUp(line);
    await bench.publish(alice.create(`invalid${"é".repeat(300)}`));
    t.equal(proofs()[0].reason, `invalid${"é".repeat(characters)}`);
  });
}

test("0.7 warrants each fork once, whichever of its ops has come, and 0.6 does not", async (t) => {
  const { bench, alice, proofs, charges } = await setUp("0.7.1");
  const [[first, second], [third, fourth]] = [alice.fork(), alice.fork()];
  await bench.publish(first, third);
  t.deepEqual(proofs(), []);
  await bench.publish(published("0.7.1", second)[2]);
  t.deepEqual(proofs(), [{ kind: "ChainFork", actions: [cite(second), cite(first)], seq: 3 }]);
  t.equal(bench.eventsOf("warrant-issued")[0].reason, "The chain forks at action 3");
  await bench.advance(1);
  await bench.publish(second, fourth);
  t.deepEqual(charges(), [3, 4]);

  const older = await setUp("0.6");
  await older.bench.publish(...older.alice.fork());
  t.deepEqual([older.proofs(), older.bench.blocked], [[], []]);
});

test("a fork and an invalid action are separate charges", async (t) => {
  const { bench, alice, charges } = await setUp("0.7.1");
  await bench.publish(...alice.fork(), alice.create("invalid"));
  t.deepEqual(charges(), [3, "InvalidChainOp"]);
});

test("an action that claims to follow another agent's is no fork of either chain", async (t) => {
  const { bench, alice, bob, charges } = await setUp("0.7.1");
  await bench.publish(alice.create("x"), bob.create("y", { prev: alice.genesis[2].signed.hash }));
  t.deepEqual([charges(), bench.blocked], [["InvalidChainOp"], [bob.agent]]);
});
