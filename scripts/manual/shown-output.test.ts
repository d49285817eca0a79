import test from "tape";
import { firstDifference } from "./shown-output.js";

const REAL = "✔ chat (12 ms)\n  \nℹ pass 1\nℹ fail 0\n";

test("shown output may leave out only what it marks", (t) => {
  t.equal(firstDifference(REAL, REAL), undefined);
  t.equal(firstDifference("✔ chat (…)\n…\nℹ fail 0", REAL), undefined);
  t.equal(firstDifference("…\nℹ pass 2\n…", REAL), "ℹ pass 2");
  t.equal(firstDifference("…\nℹ pass .\n…", REAL), "ℹ pass .");
  t.equal(firstDifference("✔ chat …\nℹ fail 0", REAL), "ℹ fail 0", "lines are missing");
  t.equal(firstDifference("…\nℹ fail 0\n…\nℹ pass 1", REAL), "ℹ pass 1", "the order differs");
  t.equal(firstDifference("ℹ pass 1\n…", REAL), "ℹ pass 1", "the start is missing");
  t.equal(firstDifference("…\nℹ pass 1", REAL), "(the end of the output)");
  t.end();
});
