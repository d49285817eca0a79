import test from "tape";
import { accusing, appEntry, flipped, Forger, published } from "../../../fixtures/forger.js";
import { Workbench } from "../../../fixtures/workbench.js";
import { signAction } from "../../protocol/index.js";

const withSigned = (op, changes) => ({ ...op, signed: { ...op.signed, ...changes } });
const missigned = (op) => withSigned(op, { signature: flipped(op.signed.signature) });

/** Each turns an honest op or warrant into one that its named author did not make. */
const COUNTERFEITS = {
  "an action with a bad signature": ({ op }) => missigned(op),
  "an action that another key signed": ({ op, bob }) =>
    withSigned(op, signAction(bob.codec, op.signed.action, bob.seed)),
  "an action under another's hash": ({ activity, other }) => withSigned(activity, { hash: other.signed.hash }),
  "an op under another's hash": ({ op, activity }) => ({ ...op, hash: activity.hash }),
  "an op at another's basis": ({ op, other }) => ({ ...op, basis: other.basis }),
  "an op of a type that its action has not": ({ op }) => ({ ...op, type: "RegisterAddLink" }),
  "an activity op with an entry": ({ op, activity }) => ({ ...activity, entry: op.entry }),
  "a warrant with a bad signature": ({ warrant }) => missigned(warrant),
  "a warrant under another hash": ({ warrant, op }) => ({ ...warrant, hash: op.hash }),
  "a warrant at another basis": ({ warrant, op }) => ({ ...warrant, basis: op.basis }),
};

async function setUp(line) {
  const bench = await Workbench.start({ line });
  const [alice, bob] = [await bench.meet("alice"), new Forger(line, "bob")];
  const note = alice.create("x");
  const [[op, activity], [other]] = [published(line, note), published(line, alice.create("y"))];
  return { bench, bob, note, op, activity, other, warrant: bob.warrant(alice.agent, accusing(note)) };
}

for (const line of ["0.6", "0.7.1"]) {
  for (const [what, forge] of Object.entries(COUNTERFEITS)) {
    test(`${line}: ${what} is dropped, and held against nobody`, async (t) => {
      const honest = await setUp(line);
      const { bench, op, warrant } = honest;
      const forged = forge(honest);
      await bench.publish(forged);
      t.equal(bench.space.shard.has(forged.hash), false);
      t.deepEqual(bench.blocked, []);
      const [{ dna }, reason] = [bench.space, "Its signature or a hash does not fit its content"];
      t.deepEqual(bench.eventsOf("op-dropped"), [{ type: "op-dropped", dna, op: forged.hash, reason }]);
      t.deepEqual(bench.logs, [`warn: Dropped the counterfeit ${forged.type} op ${forged.hash}`]);
      await bench.publish(op, warrant);
      t.ok(bench.space.shard.has(op.hash) && bench.space.shard.has(warrant.hash), "the honest ones are taken");
    });
  }
}

test("a known action does not vouch for a copy with another signature", async (t) => {
  const { bench, op, activity } = await setUp("0.6");
  await bench.publish(op, missigned(activity));
  t.equal(bench.space.shard.has(activity.hash), false);
  await bench.publish(withSigned(activity, {}));
  t.equal(bench.space.shard.integrated.get(activity.hash).signed, op.signed, "a true copy is shared");
});

for (const [line, fate] of [
  ["0.6", "Rejected"],
  ["0.7.1", undefined],
]) {
  test(`${line}: an op with another entry than its action names is ${fate ? "rejected" : "dropped"}`, async (t) => {
    const { bench, note, op } = await setUp(line);
    await bench.publish({ ...op, entry: appEntry("swapped") });
    t.equal(bench.fateOf(note).StoreRecord, fate);
    t.equal(bench.space.shard.content.entries.get(op.signed.action.entryHash), undefined);
  });
}
