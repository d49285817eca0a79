import test from "tape";
import { DRAFT, NOTE, published } from "../../../fixtures/forger.js";
import { Workbench } from "../../../fixtures/workbench.js";

const VALID = { kind: "valid" };
const IN_SECOND = { ...NOTE, zomeIndex: 1 };

/** What the second zome is shown, and the first. Both see the activity op. A plus marks an op with its entry. */
// prettier-ignore
const ROUTES = {
  "a create": [(a) => a.create("x", {}, IN_SECOND), ["StoreRecord+", "StoreEntry+"]],
  "a private create": [(a) => a.create("x", {}, { ...DRAFT, zomeIndex: 1 }), ["StoreRecord"]],
  "an update":
    [(a) => a.update(a.create("x", {}, IN_SECOND), "y"), ["StoreRecord+", "StoreEntry+", "RegisterUpdate+", "RegisterUpdate+"]],
  "a delete": [(a) => a.delete(a.create("x", {}, IN_SECOND)), ["StoreRecord", "RegisterDelete", "RegisterDelete"]],
  "a link": [(a) => a.link(0, 1), ["StoreRecord", "RegisterCreateLink"]],
  "a link's delete": [(a) => a.deleteLink(a.link(0, 1)), ["StoreRecord", "RegisterDeleteLink of a CreateLink"]],
  "an action of no zome": [(a) => a.write({ type: "InitZomesComplete" }), ["StoreRecord"], ["StoreRecord"]],
};

for (const [what, [forge, toSecond, toFirst = []]] of Object.entries(ROUTES)) {
  test(`the ops of ${what} go to the zome that defines its type, and its activity to all`, async (t) => {
    const shown = { first: [], second: [] };
    const watching = (name) => ({
      validate({ type, entry, createLink }) {
        shown[name].push(`${type}${entry ? "+" : ""}${createLink ? ` of a ${createLink.type}` : ""}`);
        return VALID;
      },
    });
    const bench = await Workbench.start({ zomes: { first: watching("first"), second: watching("second") } });
    const alice = await bench.meet("alice");
    const record = forge(alice);
    await bench.publish(...alice.records.slice(0, -1));
    [shown.first, shown.second] = [[], []];
    await bench.publish(record);
    t.deepEqual(shown.first.sort(), [...toFirst, "RegisterAgentActivity"].sort());
    t.deepEqual(shown.second.sort(), [...toSecond, "RegisterAgentActivity"].sort());
  });
}

const afterGenesis = (judge) => ({ validate: ({ signed }) => (signed.action.seq < 3 ? VALID : judge()) });

test("of several zomes, one that rejects settles it, and otherwise one that waits", async (t) => {
  const verdicts = {
    Valid: VALID,
    waiting: { kind: "unresolved", dependencies: { kind: "hashes", hashes: [] } },
    Rejected: { kind: "invalid", reason: "no" },
  };
  const fates = Object.keys(verdicts);
  for (const first of fates) {
    for (const second of fates) {
      const zomes = { first: afterGenesis(() => verdicts[first]), second: afterGenesis(() => verdicts[second]) };
      const bench = await Workbench.start({ zomes });
      const record = (await bench.meet("alice")).write({ type: "InitZomesComplete" });
      await bench.publish(record);
      t.equal(bench.fateOf(record).StoreRecord, fates[Math.max(fates.indexOf(first), fates.indexOf(second))]);
    }
  }
});

test("an op that rests on a rejected record is rejected, and so is a link of no zome", async (t) => {
  const bench = await Workbench.start();
  const [alice, bob] = [await bench.meet("alice"), await bench.meet("bob")];
  const invalid = alice.create("invalid");
  await bench.publish(invalid, bob.create(`needs ${invalid.signed.hash}`), bob.link(0, 2));
  const reasons = new Set(bench.eventsOf("op-rejected").map(({ reason }) => reason));
  t.deepEqual([...reasons].sort(), [
    "Found a record, but it is invalid",
    "No integrity zome found with index ZomeIndex(2)",
    "invalid",
  ]);
});

function fail() {
  throw new Error("It broke");
}

const UNJUDGEABLE = {
  "an unknown entry type": [{ ...NOTE, entryIndex: 2 }, /^The entry def index for AppEntryDef .* was out of range$/],
  "an unknown zome": [{ ...NOTE, zomeIndex: 2 }, /^The zome index for AppEntryDef .* was out of range$/],
  "a private type made public": [{ ...DRAFT, visibility: "Public" }, /^The visibility for .* didn't match the zome$/],
  "a public type made private": [{ ...NOTE, visibility: "Private" }, /^The visibility for/],
  "a validator that throws": [NOTE, /^It broke$/, { first: afterGenesis(fail) }],
  "a validator that fails later": [NOTE, /^It broke$/, { first: afterGenesis(async () => fail()) }],
};

for (const [what, [entryType, reason, zomes]] of Object.entries(UNJUDGEABLE)) {
  test(`${what} leaves an op in limbo, neither valid nor rejected`, async (t) => {
    const bench = await Workbench.start({ zomes });
    const [op] = published("0.6", (await bench.meet("alice")).create("x", {}, entryType));
    await bench.publish(op);
    const held = bench.space.shard.limbo.get(op.hash);
    t.deepEqual([held.state, held.missing, bench.blocked], ["waiting", [], []]);
    t.match(held.reason, reason);
    t.deepEqual(bench.logs, [`error: Cannot validate the op ${op.hash}: ${held.reason}`]);
  });
}

test("an entry's op without the entry is not shown to a zome", async (t) => {
  const bench = await Workbench.start();
  const op = { ...published("0.6", (await bench.meet("alice")).genesis[2])[2], entry: null };
  t.deepEqual(await bench.space.intake.judge.app(op), { kind: "failed", error: "A StoreEntry op has no entry" });
});

test("an op can be judged afresh, by both kinds of rule", async (t) => {
  const bench = await Workbench.start();
  const alice = await bench.meet("alice");
  const records = [alice.create("x"), alice.create("invalid"), alice.link(1001)];
  await bench.publish(...records);
  const ops = [...records.map((record) => published("0.6", record)[2]), bench.space.shard.allWarrants()[0]];
  t.deepEqual(await Promise.all(ops.map((op) => bench.space.intake.judge.accepts(op))), [true, false, false, true]);
});

test("a delete's activity and a private update's record are judged without their original", async (t) => {
  const bench = await Workbench.start();
  const [alice, bob] = [await bench.meet("alice"), await bench.meet("bob")];
  const draft = alice.create("x", {}, DRAFT);
  const [deletion, update] = [bob.delete(draft), bob.update(draft, "y")];
  await bench.publish(deletion, update);
  t.deepEqual([bench.fateOf(deletion).RegisterAgentActivity, bench.fateOf(update).StoreRecord], ["Valid", "Valid"]);
});

test("a validator may not read the clock", async (t) => {
  const bench = await Workbench.start({ zomes: { first: { validate: (_, host) => host("sys_time", null) } } });
  await bench.meet("alice");
  t.match(bench.logs[0], /sys_time cannot be called from zome function validate in zome first$/);
});
