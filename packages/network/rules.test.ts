import test from "tape";
import { DelayRule, DuplicateRule, HoldRule, LossRule, opsIn, PartitionRule, Rules } from "./index.js";

const op = (name, type = "StoreRecord") => ({
  type,
  hash: `op-${name}`,
  signed: { hash: `action-${name}`, action: { entryHash: `entry-${name}` } },
});
const [a, b, c] = [op("a"), op("b", "RegisterAddLink"), op("c")];
const message = (type, ops?, from = "alice", to = "bob") => ({
  id: "m",
  from,
  to,
  dna: "dna",
  body: { type, ...(ops && { ops }) },
});
const text = (one) => `${one.from}>${one.to} ${one.body.type} ${opsIn(one).map(({ hash }) => hash.slice(3))}`.trim();

function network(...made) {
  const seen = { delivered: [], bounced: [], timers: [], chances: [] };
  const rules = new Rules({
    deliver: (one) => seen.delivered.push(text(one)),
    bounce: (one) => seen.bounced.push(text(one)),
    setTimer: (delayMs, run) => seen.timers.push({ delayMs, run }),
    chance: () => seen.chances.shift(),
    jitterMs: (maxMs) => maxMs,
  });
  made.forEach((rule) => rules.add(rule));
  return { rules, ...seen };
}

test("a filter takes single ops out of a batch, by type or by any of their hashes", (t) => {
  for (const filter of [
    { opTypes: new Set(["RegisterAddLink"]) },
    { hashes: new Set(["op-b"]) },
    { hashes: new Set(["action-b"]) },
    { hashes: new Set(["entry-b"]) },
    { where: (_message, one) => one === b },
  ]) {
    const hold = new HoldRule("hold", filter);
    const { rules, delivered } = network(hold);
    rules.route(message("publish", [a, b, c]));
    rules.route(message("signal"));
    t.deepEqual(delivered, ["alice>bob publish a,c", "alice>bob signal"]);
    t.deepEqual(
      hold.list().map((held) => text(held.message)),
      ["alice>bob publish b"],
    );
  }
  t.end();
});

test("a hold keeps an op once for each receiver, and lets summaries by", (t) => {
  const hold = new HoldRule("hold", {});
  const { rules, delivered } = network(hold);
  rules.route(message("publish", [a]));
  rules.route(message("gossip-summary"));
  rules.route(message("gossip-ops", [a], "carol"));
  rules.route(message("gossip-ops", [a, b], "carol"));
  rules.route(message("gossip-ops", [a], "alice", "carol"));
  t.deepEqual(
    hold.list().map((held) => text(held.message)),
    ["alice>bob publish a", "carol>bob gossip-ops b", "alice>carol gossip-ops a"],
  );
  t.deepEqual(delivered, ["alice>bob gossip-summary"]);
  t.deepEqual(rules.keeping("op-b", "bob", []), ["hold"]);
  t.deepEqual(rules.keeping("op-b", "carol", []), []);

  hold.drop(1);
  rules.route(message("gossip-ops", [a]));
  t.equal(text(hold.list().at(-1).message), "alice>bob gossip-ops a", "a dropped op is held again when offered again");
  t.end();
});

test("what is released, whole or in part, meets the later rules only", (t) => {
  const hold = new HoldRule("hold", {});
  const { rules, delivered } = network(hold, new LossRule("drop", { hashes: new Set(["op-c"]) }));
  rules.route(message("publish", [a, b, c]));
  rules.route(message("signal"));
  hold.release(2);
  hold.release(1, { opTypes: new Set(["RegisterAddLink"]) });
  hold.release(1);
  t.deepEqual(delivered, ["alice>bob signal", "alice>bob publish b", "alice>bob publish a"]);
  t.deepEqual(rules.keeping("op-c", "bob", []), ["drop"]);
  t.end();
});

test("a get is still answered when its ops are picked out, and not when it is held whole", (t) => {
  const picky = network(new HoldRule("hold", { hashes: new Set(["op-a"]) }));
  picky.rules.route(message("get-response", [a]));
  t.deepEqual(picky.delivered, ["alice>bob get-response"]);
  const whole = network(new HoldRule("hold", { kinds: new Set(["get"]) }));
  whole.rules.route(message("get-response", [a]));
  t.deepEqual(whole.delivered, []);
  t.end();
});

test("rates ask the host, and a delayed message outlives its rule", (t) => {
  const delay = new DelayRule("delay", {}, { delayMs: 10, jitterMs: 5 });
  const { rules, delivered, timers, chances } = network(
    new LossRule("drop", {}, 0.5),
    new DuplicateRule("twice", {}, 0.5),
    delay,
  );
  chances.push(true, false, true);
  rules.route(message("publish", [a]));
  rules.route(message("publish", [b]));
  rules.remove(delay);
  t.deepEqual([rules.delayed, timers.map(({ delayMs }) => delayMs), delivered], [2, [15, 15], []]);
  timers.forEach(({ run }) => run());
  t.deepEqual([rules.delayed, delivered], [0, ["alice>bob publish b", "alice>bob publish b"]]);
  t.end();
});

test("partitions cut both ways, one way, or one side from all", (t) => {
  const open = (cut) => {
    const { rules, delivered } = network(new PartitionRule("cut", cut));
    for (const [from, to] of ["ab", "ba", "ac", "cb"]) rules.route(message("signal", undefined, from, to));
    return delivered.map((line) => line.split(" ")[0]);
  };
  t.deepEqual(open({ sides: [["a"], ["b"]] }), ["a>c", "c>b"]);
  t.deepEqual(open({ sides: [["a"], ["b"]], isOneWay: true }), ["b>a", "a>c", "c>b"]);
  t.deepEqual(open({ sides: [["a"]], isolates: true }), ["c>b"]);
  const offline = network(new PartitionRule("offline", { sides: [["bob"]], isolates: true, bounces: true }));
  offline.rules.route(message("call"));
  t.deepEqual(offline.bounced, ["alice>bob call"]);
  t.end();
});
