import fc from "fast-check";
import test from "tape";
import { inCausalOrder } from "./causal-order.js";
import { EventLog, MAX_LOG_EVENTS } from "./log.js";

const node = fc.integer({ min: 0, max: 3 });
const skewsUs = fc.array(fc.oneof(fc.integer({ min: -90_000, max: 0 }), fc.integer({ min: -1e10, max: 1e10 })), {
  minLength: 4,
  maxLength: 4,
});

test("whatever the hosts' clocks say, no event precedes its cause", (t) => {
  const property = fc.property(skewsUs, fc.array(fc.tuple(node, node), { maxLength: 30 }), (skews, hops) => {
    let nowUs = 0;
    const main = new EventLog(() => (nowUs += 10));
    const workers = skews.map((skewUs) => new EventLog(() => (nowUs += 10) + skewUs));
    hops.forEach(([from, to], id) => {
      const message = { id: `m${id}`, from: `n${from}`, to: `n${to}`, type: "signal" };
      const called = { zome: "z", fn: "f", step: id };
      main.record(message.from, { type: "client-call", id, ...called });
      workers[from].record(message.from, { type: "call-started", call: `c${id}`, origin: "client", ...called });
      workers[from].record(message.from, { type: "message", outcome: "sent", message, step: id });
      workers[from].record(message.from, { type: "call-ended", call: `c${id}`, step: id });
      main.record(message.from, { type: "client-call-ended", id, step: id });
      main.record(message.from, { type: "message", outcome: "released", message, step: id });
      workers[to].record(message.to, { type: "message", outcome: "delivered", message, step: id });
    });
    workers.forEach((worker, index) => {
      const batch = worker.drain();
      if (batch) main.absorb(`n${index}`, structuredClone(batch));
    });
    const ordered = inCausalOrder(main);
    const storyOf = (step) =>
      ordered.filter(({ event }) => event.step === step).map(({ event }) => event.outcome ?? event.type);
    const story = "client-call,call-started,sent,call-ended,client-call-ended,released,delivered";
    return (
      hops.every((_, step) => String(storyOf(step)) === story) &&
      ordered.every(({ atUs }, at) => at === 0 || atUs >= ordered[at - 1].atUs)
    );
  });
  t.doesNotThrow(() => fc.assert(property, { seed: 1, numRuns: 200 }));
  t.end();
});

test("a full log forgets its older half, but not who the players are", (t) => {
  const log = new EventLog(() => 0);
  log.record("a", { type: "player", name: "alice", agent: "key" });
  for (let count = 1; count < MAX_LOG_EVENTS; count++) log.record("a", { type: "node-up" });
  const kept = inCausalOrder(log);
  t.deepEqual(
    [kept[0].event.type, kept.length, log.forgotten],
    ["player", MAX_LOG_EVENTS / 2 + 1, MAX_LOG_EVENTS / 2 - 1],
  );
  t.end();
});
