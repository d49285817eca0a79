import test from "tape";
import { FILE_HEADING, partsOf, tally } from "./tally.js";

test("a test is counted once, and fails if any of its assertions does", (t) => {
  const tap = "TAP version 13\n# a\nok 1 x\nok 2 y\n# b\nnot ok 3 x\nok 4 y\n\n1..4\n# tests 4\n# pass  3\n# fail  1";
  t.deepEqual(tally(tap, false), { passed: 1, failed: 1, skipped: [] });
  t.end();
});

test("skipped tests and assertions are named, and neither pass nor fail", (t) => {
  const tap = "# SKIP needs a browser\n# b\nok 1 needs root # SKIP";
  t.deepEqual(tally(tap, true), { passed: 0, failed: 0, skipped: ["needs a browser", "needs root # SKIP"] });
  t.end();
});

test("a file that crashes or asserts nothing fails", (t) => {
  t.deepEqual(tally("# a\nok 1 x", false), { passed: 1, failed: 1, skipped: [] });
  t.deepEqual(tally("", true), { passed: 0, failed: 1, skipped: [] });
  t.end();
});

test("the output of files that share a process is told apart, and one that never ran has none", (t) => {
  const output = `TAP\n# ${FILE_HEADING}a.ts\nok 1 x\n# ${FILE_HEADING}b.ts\nnot ok 2 y\n`;
  t.deepEqual(partsOf(output, ["a.ts", "b.ts", "c.ts"]), ["TAP\nok 1 x\n", "not ok 2 y\n", ""]);
  t.deepEqual(partsOf("ok 1 x", ["alone.ts"]), ["ok 1 x"]);
  t.end();
});
