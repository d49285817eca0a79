import test from "tape";
import { address, bob, filled, first, note, recordsOf, seed, warrants } from "../../fixtures/wire/model.js";
import { codecFor, isAuthentic, isWellFormed, LINES, opsOf, publicOp, signAction, warrantOp } from "./index.js";

for (const line of LINES) {
  const codec = codecFor(line);
  const records = recordsOf(line);

  test(`${line}: a private entry is in its author's ops and in no public one`, (t) => {
    const carried = (ops) => ops.map((op) => op && [op.type, op.entry !== null]);
    const own = opsOf(codec, { ...records.hidden, entry: note });
    t.deepEqual(carried(own), [
      ["StoreRecord", true],
      ["RegisterAgentActivity", false],
      ["StoreEntry", true],
    ]);
    t.deepEqual(carried(own.map(publicOp)), [["StoreRecord", false], ["RegisterAgentActivity", false], null]);
    for (const record of [records.grant, records.claim])
      t.false(opsOf(codec, record).some((op) => publicOp(op)?.entry));
    for (const record of [records.agent, records.update])
      t.true(opsOf(codec, record).every((op) => publicOp(op) === op));
    t.end();
  });

  test(`${line}: an op that does not fit its content is ill-formed`, (t) => {
    const warrant = warrantOp(codec, warrants[0]);
    const all = [...Object.values(records).flatMap((record) => opsOf(codec, record)), warrant];
    t.true(all.every((op) => isWellFormed(codec, op)));
    const [record, activity] = opsOf(codec, records.link);
    const faults = [
      { ...record, hash: activity.hash },
      { ...record, basis: address },
      { ...record, type: "StoreEntry" },
      { ...record, entry: note },
      { ...warrant, basis: address },
      { ...warrant, signed: warrants[1] },
    ];
    t.deepEqual(
      faults.filter((op) => isWellFormed(codec, op)),
      [],
    );
    t.end();
  });

  test(`${line}: an action is authentic with its own hash and its signer's signature`, (t) => {
    const { signed } = records.create;
    t.true(isAuthentic(codec, signed));
    t.false(isAuthentic(codec, { ...signed, hash: first }));
    t.false(isAuthentic(codec, signAction(codec, { ...signed.action, author: bob }, seed)));
    const handOver = { ...records.close.signed.action, newTarget: { kind: "Agent", agent: bob } };
    t.equal(isAuthentic(codec, signAction(codec, handOver, filled(32, 2))), line === "0.6", "who signs a hand-over");
    t.end();
  });
}
