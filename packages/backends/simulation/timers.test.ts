import test from "tape";
import { Random } from "./random.js";
import { Timers } from "./timers.js";

test("timers come by time and then by age, without those that were cancelled", (t) => {
  const random = new Random(1, "timers");
  const timers = new Timers();
  const all = Array.from({ length: 2000 }, (_, id) => ({ id, dueUs: random.below(100), purpose: "gossip" }));
  const cancels = all.map((timer) => timers.add(timer));
  const kept = all.filter(({ id }) => random.chance(0.5) || (cancels[id](), cancels[id](), false));
  t.equal(timers.countOf("gossip"), kept.length);
  const order = [];
  for (; timers.next; timers.removeNext()) order.push(timers.next.id);
  t.equal(String(order), String(kept.sort((a, b) => a.dueUs - b.dueUs).map(({ id }) => id)));
  t.end();
});
