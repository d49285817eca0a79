import test from "tape";
import { circlesOf } from "./circles.js";

const graph = (edges) => new Map(Object.entries(edges).map(([from, to]) => [from, new Set(to)]));

test("each circle is reported once, by its shortest round trip", (t) => {
  t.deepEqual(circlesOf(graph({ a: "bc", b: "d", c: "d" })), [], "two ways to one node are no circle");
  t.deepEqual(circlesOf(graph({ a: "b", b: "c", c: "abx", x: "y", y: "x" })), [
    { path: ["b", "c", "b"], size: 3 },
    { path: ["y", "x", "y"], size: 2 },
  ]);
  t.end();
});
