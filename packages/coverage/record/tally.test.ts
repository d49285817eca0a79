import test from "tape";
import { Tally } from "./tally.js";

test("a list of counts that comes again is counted again, also after the tally was cleared", (t) => {
  const [tally, pairs] = [new Tally(), Uint32Array.of(3, 2, 7, 1)];
  for (const times of [3, 2]) {
    for (let count = 0; count < times; count++) tally.addBlocks("a zome", pairs);
    t.deepEqual([tally.size, tally.batch().blocks], [2, [["a zome", [3, 2 * times, 7, times]]]]);
    tally.addBlocks("a zome", pairs);
    t.equal(tally.blocks.get("a zome").countOf(7), times + 1);
    tally.addBlocks("a zome", pairs);
    tally.clear();
  }
  t.end();
});
