import test from "tape";
import { differences, merge } from "./compare.js";

test("a difference is named by its path, with both values", (t) => {
  t.deepEqual(differences({ a: [1, { b: 2 }] }, { a: [1, { b: 3 }] }, "note"), [
    "note.a[1].b\n  Holochain: 2\n  this run:  3",
  ]);
  for (const [recorded, run] of [
    [
      [1, 2],
      [2, 1],
    ],
    [[1], [1, 1]],
    [{ a: null }, {}],
    [null, undefined],
    [1, "1"],
  ]) {
    t.notDeepEqual(differences(recorded, run), [], JSON.stringify([recorded, run]));
  }
  t.deepEqual(differences({ a: 1, b: 2 }, { b: 2, a: 1 }), [], "the order of fields is none");
  t.end();
});

test("merging runs leaves open only what varied", (t) => {
  const record = merge({ order: [1, 2, 3], pick: "a", still: [1, 2] }, { order: [3, 1, 2], pick: "b", still: [1, 2] });
  const allows = (run) => differences(record, { order: [1, 2, 3], pick: "a", still: [1, 2], ...run }).length === 0;
  t.ok(allows({ order: [2, 3, 1], pick: "b" }));
  t.notOk(allows({ order: [1, 2, 4] }));
  t.notOk(allows({ pick: "c" }), "a value that Holochain never gave");
  t.notOk(allows({ still: [2, 1] }));
  t.deepEqual(merge(record, { order: [2, 1, 3], pick: "c", still: [1, 2] }).pick, { "<one of>": ["a", "b", "c"] });
  t.end();
});
