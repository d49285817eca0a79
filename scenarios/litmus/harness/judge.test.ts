import test from "tape";
import { faultsOf } from "./judge.js";
import type { Litmus } from "./litmus.js";

const litmus: Litmus = {
  topic: "coins",
  name: "a toss",
  cast: ["alice"],
  outcomes: ["heads", "tails", "edge", "lost"],
  rare: { edge: "A coin has one." },
  impossibleOn: { "0.7": { edge: "These coins have none." } },
  play: async () => "heads",
};
const agreeing = { holochain: { heads: 28, tails: 2 }, ordinary: { heads: 2 }, searched: { heads: 5, tails: 1 } };

test("the judge names each way in which Fermata departs from the record", (t) => {
  const faults = (changes: object, line: "0.6" | "0.7" = "0.6", judged = litmus) =>
    faultsOf(judged, line, { ...agreeing, ...changes });
  const withEdge = { heads: 30, tails: 1, edge: 1 };
  t.deepEqual(faults({}), []);
  t.deepEqual(faults({ searched: withEdge }), [], "a rare outcome has its reason");
  t.deepEqual(faults({ searched: withEdge }, "0.7"), ['only Fermata gives "edge"']);
  t.deepEqual(faults({ searched: { ...withEdge, lost: 1 } }), ['only Fermata gives "lost"']);
  t.deepEqual(faults({ searched: { heads: 1000 } }), ['search does not reach "tails"']);
  t.deepEqual(faults({ ordinary: { tails: 2 } }), ['an ordinary run gives the uncommon "tails"']);
  const short = { holochain: { heads: 29 }, ordinary: { tails: 2 }, searched: { heads: 1, lost: 1, stolen: 1 } };
  t.deepEqual(faults(short), ['only Fermata gives "stolen"'], "a short record allows all that the test names");
  t.deepEqual(faults({ holochain: withEdge, searched: withEdge }, "0.7"), ['Holochain gave the impossible "edge"']);

  const listed = { ...litmus, topic: "reads", name: "a get straight after a peer's write" };
  t.deepEqual(faults({ ordinary: { tails: 2 } }, "0.6", listed), []);
  t.match(faults({}, "0.6", listed).join(), /^it is listed as a known difference, but/);
  t.end();
});
