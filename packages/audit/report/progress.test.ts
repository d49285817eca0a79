import test from "tape";
import { useEnv } from "../../../fixtures/env.js";
import { ProgressLine } from "./progress.js";

const playing = { phase: "playing", done: 30, total: 60, succeeded: 4, functions: 9, found: 1 };
const proving = { ...playing, phase: "proving", done: 0, total: 2, found: 0 };

function shown(stream, moments) {
  const written = [];
  let nowMs = 0;
  const line = new ProgressLine({ ...stream, write: (text) => written.push(text) }, () => nowMs);
  for (const [atMs, progress] of moments) {
    nowMs = atMs;
    line.show(progress);
  }
  line.end();
  return written;
}

test("a log gets a line for each phase and every ten seconds", (t) => {
  t.deepEqual(
    shown({}, [
      [0, playing],
      [9_000, playing],
      [10_000, { ...playing, total: null }],
      [11_000, proving],
    ]),
    [
      "  0 s  Playing: run 30 of 60, 4 of 9 functions, 1 suspicion\n",
      " 10 s  Playing: run 30, 4 of 9 functions, 1 suspicion\n",
      " 11 s  Proving: suspicion 0 of 2, 0 findings\n",
    ],
  );
  t.end();
});

test("a terminal gets one line that fits, and is cleared at the end", (t) => {
  useEnv(t, { TERM: "xterm" });
  t.deepEqual(
    shown({ isTTY: true, columns: 80 }, [
      [0, playing],
      [50, playing],
    ]),
    ["\r\x1b[K██████░░░░░░  0 s  Playing: run 30 of 60, 4 of 9 functions, 1 suspicion", "\r\x1b[K"],
  );
  t.equal(shown({ isTTY: true, columns: 20 }, [[0, playing]])[0], "\r\x1b[K  0 s  Playing: run");
  t.end();
});
