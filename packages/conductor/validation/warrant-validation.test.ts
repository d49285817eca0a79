import test from "tape";
import { accusing, cite, DRAFT, flipped, published } from "../../../fixtures/forger.js";
import { Workbench } from "../../../fixtures/workbench.js";

const missigned = (record) => ({ ...cite(record), signature: flipped(record.signed.signature) });
const cited = (record, changes = {}) => [accusing(record, changes), record];
const pair = (records, changes = {}) => [
  { kind: "ChainFork", actions: records.map(cite), seq: 3, ...changes },
  ...records,
];
const miscited = (record) => cited(record, { action: missigned(record) });
const mispaired = (records, wrong) =>
  pair(records, { actions: records.map(cite).with(wrong, missigned(records[wrong])) });

/**
 * What carol claims against alice, given alice and bob: the proof and the records that it cites. Then why the claim is
 * false, and what 0.6 makes of it if that differs.
 */
// prettier-ignore
const CLAIMS = {
  "a rejected op": [(a) => cited(a.create("invalid")), null],
  "a rejected op of a private entry": [(a) => cited(a.create("x", { seq: 0, prev: null }, DRAFT)), null],
  "a rejected op without an entry": [(a) => cited(a.link(1001), { opType: "RegisterAddLink" }), null],
  "a rejected op, with the longest reason": [(a) => cited(a.create("invalid"), { reason: "é".repeat(256) }), null],
  "a rejected op, with too long a reason":
    [(a) => cited(a.create("invalid"), { reason: "é".repeat(257) }), "reason exceeds maximum length", null],
  "a valid op": [(a) => cited(a.create("x")), "Warranted op is valid"],
  "a valid op of an action that has a rejected one": [(a) => cited(a.link(1001)), "Warranted op is valid"],
  "another agent's rejected op": [(_, b) => cited(b.create("invalid")), "action author mismatch"],
  "an op that the action has not":
    [(a) => cited(a.create("invalid"), { opType: "RegisterAddLink" }), "The action has no op of that type"],
  "an action with another signature": [(a) => miscited(a.create("invalid")), "action signature mismatch"],
  "a fork": [(a) => pair(a.fork()), null],
  "another agent's fork": [(_, b) => pair(b.fork()), "chain author mismatch"],
  "a fork between two agents":
    [(a, b) => pair([a.create("x"), b.create("y", { prev: a.genesis[2].signed.hash })]), "action pair author mismatch"],
  "a fork at two numbers": [(a) => pair(a.fork({ seq: 4 })), "action pair seq mismatch", null],
  "a fork at another number": [(a) => pair(a.fork(), { seq: 4 }), "warrant seq mismatch", null],
  "a fork with no common action":
    [(a) => pair([a.create("x"), a.create("y", { seq: 3 })]), "action pair prev_action mismatch"],
  "a fork of one action with itself": [(a) => pair(Array(2).fill(a.create("x"))), "the action pair is one action"],
  "a fork whose first signature is wrong": [(a) => mispaired(a.fork(), 0), "action signature mismatch"],
  "a fork whose second signature is wrong": [(a) => mispaired(a.fork(), 1), "action signature mismatch"],
};

async function setUp(line) {
  const bench = await Workbench.start({ line });
  const held = (warrant) => [...bench.space.shard.held()].find(({ op }) => op.hash === warrant.hash);
  return {
    bench,
    held,
    alice: await bench.meet("alice"),
    bob: await bench.meet("bob"),
    carol: await bench.meet("carol"),
  };
}

for (const line of ["0.6", "0.7.1"]) {
  for (const [what, [claim, in07, in06 = in07]] of Object.entries(CLAIMS)) {
    const fault = line === "0.6" ? in06 : in07;
    test(`${line}: a warrant for ${what} shuts out the ${fault ? "accuser" : "accused"}`, async (t) => {
      const { bench, held, alice, bob, carol } = await setUp(line);
      const [proof, ...records] = claim(alice, bob);
      const warrant = carol.warrant(alice.agent, proof);
      await bench.publish(warrant);
      if (!fault?.startsWith("reason")) t.deepEqual([held(warrant).state, bench.blocked], ["waiting", []]);
      // The answer calls the evidence valid, so the node must reach its own verdict.
      await bench.advance(100);
      await bench.answerGets(...records);
      t.equal(held(warrant).state, "integrated");
      t.equal(held(warrant).reason, fault ? `A warrant op was found to be invalid. Reason: ${fault}` : undefined);
      t.deepEqual(bench.blocked, [fault ? carol.agent : alice.agent]);
      t.equal(bench.space.shard.warrantsAgainst(alice.agent).includes(warrant), fault === null);
    });
  }
}

test("a warrant waits for the entry of the op that it cites, unless that op has none", async (t) => {
  const { bench, held, alice, carol } = await setUp("0.6");
  const note = alice.create("invalid", { seq: 9 });
  const [record, activity] = published("0.6", note);
  bench.space.noteContent(activity);
  const warrants = [record, activity].map(({ type }) => carol.warrant(alice.agent, accusing(note, { opType: type })));
  await bench.publish(...warrants);
  t.deepEqual(bench.fateOf(note), { RegisterAgentActivity: "Rejected" });
  t.deepEqual([held(warrants[0]).missing, held(warrants[1]).status], [[note.signed.hash], "Valid"]);
});

test("a fork warrant waits for just the action that is missing", async (t) => {
  for (const known of [0, 1]) {
    const { bench, held, alice, carol } = await setUp("0.6");
    const [proof, ...both] = pair(alice.fork());
    const warrant = carol.warrant(alice.agent, proof);
    await bench.publish(both[known], warrant);
    t.deepEqual(held(warrant).missing, [both[1 - known].signed.hash]);
  }
});
