import test from "tape";
import { NOTE } from "../../../fixtures/forger.js";
import { Workbench } from "../../../fixtures/workbench.js";
import { pack } from "../../protocol/index.js";

const note = (text) => ({ kind: "App", bytes: Buffer.from(text) });

/** A cell whose one function does `write`, and a count of the ops that it has looked at and the actions it has signed. */
async function counted(write) {
  const call = async (_fn, payload, host) => pack(await write(host, Buffer.from(payload).toString()));
  const bench = await Workbench.start({ zomes: { notes: { call } } });
  const { cell, runtime, space } = bench;
  const work = { ops: 0, signatures: 0 };
  for (const index of [cell.chain.index, space.shard.integratedByBasis]) {
    const at = index.at.bind(index);
    index.at = (...query) => ((work.ops += at(...query).length), at(...query));
  }
  const seedOf = runtime.keystore.seedOf.bind(runtime.keystore);
  runtime.keystore.seedOf = (agent) => (work.signatures++, seedOf(agent));
  const run = (text) =>
    cell.call({ zome: "notes", fn: "write", capSecret: null, payload: Buffer.from(text) }, cell.id.agent);
  /** Makes the calls at once. */
  const workOf = async (texts) => {
    Object.assign(work, { ops: 0, signatures: 0 });
    await bench.finish(Promise.all(texts.map(run)));
    return { ...work };
  };
  await workOf(["first"]);
  return workOf;
}

test("a record's fortieth update is as much work as its second, also for a validator that asks for it", async (t) => {
  let original;
  const workOf = await counted(async (host, text) => {
    if (original) return host("update", { original, entry: note(`needs ${original} ${text}`), ordering: "strict" });
    return (original = await host("create", { entryType: NOTE, entry: note(text), ordering: "strict" }));
  });
  const works = [];
  for (let count = 0; count < 40; count++) works.push(await workOf([`update ${count}`]));
  t.true(works[1].ops > 0);
  t.deepEqual(works.at(-1), works[1]);
});

test("of relaxed calls that are made at once, each but the first is signed again exactly once", async (t) => {
  const workOf = await counted((host, text) =>
    host("create", { entryType: NOTE, entry: note(text), ordering: "relaxed" }),
  );
  for (const length of [10, 100]) {
    const work = await workOf(Array.from({ length }, (_, index) => `${index} of ${length}`));
    t.deepEqual(work, { ops: 0, signatures: 2 * length - 1 });
  }
});
