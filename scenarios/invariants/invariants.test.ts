import { parseArgs } from "node:util";
import test from "tape";
import { opsOf } from "../../packages/protocol/index.js";
import { runRandomFaults } from "./random-faults.js";

// npx tsx scenarios/invariants/invariants.test.ts --runs 1000 [--from 1]
const { values } = parseArgs({ options: { runs: { type: "string" }, from: { type: "string" } }, strict: false });
const [runs, from] = [Number(values.runs ?? 10), Number(values.from ?? 1)];

test(`${runs} seeded runs of random faults break no invariant`, async (t) => {
  const failures = [];
  for (let seed = from; seed < from + runs; seed++)
    await runRandomFaults(seed).catch((error) => failures.push(error.message));
  for (const failure of failures) t.fail(failure);
  t.equal(failures.length, 0);
});

const PLANTED_BUGS = {
  "chains stay linear": (conductor) => {
    // The store loses each commit of a single record, so after a restart the chain goes on from an old head.
    const { store } = conductor.runtime.env;
    const { append } = store;
    store.append = (change) =>
      change.records?.length === 1 && change.records[0].entry?.kind === "App" ? undefined : append(change);
  },
  "private entries never travel": (conductor) => {
    // Publishing sends the author's own copy of each op.
    const { env } = conductor.runtime;
    const { send } = env;
    const own = (op) =>
      conductor.cells
        .all()
        .flatMap(({ chain }) => chain.records.flatMap((record) => opsOf(chain.codec, record)))
        .find(({ hash }) => hash === op.hash) ?? op;
    env.send = (message) =>
      send(
        message.body.type === "publish"
          ? { ...message, body: { ...message.body, ops: message.body.ops.map(own) } }
          : message,
      );
  },
  "nothing invalid is served as valid": (conductor) => {
    // Integration forgets the verdict.
    for (const { shard } of conductor.cells.spaces.values())
      shard.integrate = (op) => Object.getPrototypeOf(shard).integrate.call(shard, op);
  },
  "honest nodes converge": (conductor) => {
    // Gossip finds what a peer lacks and then leaves it out.
    const { env } = conductor.runtime;
    const { send } = env;
    env.send = (message) =>
      message.body.type === "gossip-ops" && conductor.cells.all()[0].chain.records.length > 9
        ? undefined
        : send(message);
  },
};

for (const [invariant, plant] of Object.entries(PLANTED_BUGS)) {
  test(`a planted bug is caught by "${invariant}"`, async (t) => {
    const planted = new WeakSet();
    const tamper = ({ nodes }) => {
      for (const { conductor } of nodes) {
        if (!conductor || conductor.cells.spaces.size === 0 || planted.has(conductor)) continue;
        planted.add(conductor);
        plant(conductor);
      }
    };
    let failure;
    for (let seed = 1; seed <= 20 && !failure; seed++)
      await runRandomFaults(seed, { tamper }).catch((error) => (failure = error));
    t.match(failure?.message ?? "no run failed", new RegExp(`^Broken invariant "${invariant}"`));
  });
}
