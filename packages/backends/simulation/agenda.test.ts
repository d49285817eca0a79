import test from "tape";
import { Agenda } from "./agenda.js";
import { RANKS } from "./chooser.js";
import { Random } from "./random.js";

test("whatever is chosen, every step runs once, each lane in order, and candidates are sorted by rank", (t) => {
  const random = new Random(1, "agenda");
  const agenda = new Agenda();
  const [added, taken] = [new Map(), new Map()];
  const note = (lanes, { lane, id }) => lanes.set(lane, [...(lanes.get(lane) ?? []), id]);
  let isSorted = true;
  for (let id = 0; id < 5000 || agenda.count > 0; id++) {
    if (id < 5000) {
      const lane = random.below(600);
      const job = { id, lane: `lane ${lane}`, rank: RANKS[lane % 4] };
      agenda.add(job);
      note(added, job);
    }
    if (id % 2 === 0) continue;
    const index = random.below(agenda.count);
    isSorted &&= RANKS.indexOf(agenda.at(index >> 1).rank) <= RANKS.indexOf(agenda.at(index).rank);
    note(taken, agenda.take(index));
  }
  t.ok(isSorted);
  t.deepEqual(Object.fromEntries(taken), Object.fromEntries(added));
  t.end();
});
