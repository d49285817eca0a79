import test from "tape";
import loadWabt from "wabt";
import { probeWasm } from "../../../fixtures/probe/bundle.js";
import * as s from "../../../fixtures/probe/script.js";
import { codecFor, pack } from "../../protocol/index.js";
import { resolveLimits } from "../limits.js";
import { HostLine } from "./host-line.js";
import { instrument } from "./instrument.js";
import { Invocation } from "./invocation.js";
import { GuestModule } from "./module.js";

const wabt = await loadWabt();
const limits = resolveLimits({ steps: 200_000_000 });
const [counting, plain] = ["blocks", undefined].map(
  (how) => new GuestModule(() => instrument(probeWasm("coordinator"), how), limits),
);

/** Runs the body as a function, and gives the counts of its blocks in their order. */
function countsOf(body, blockCount) {
  const { buffer } = wabt
    .parseWat(
      "guest.wat",
      `(module (memory (export "memory") 1)
      (func (export "f") (param i32 i32) (result i64) (local $n i32) ${body} i64.const 0)
      (func (export "__hc__allocate_1") (param i32) (result i32) i32.const 1024)
      (func (export "__hc__deallocate_1") (param i32 i32)))`,
    )
    .toBinary({});
  const module = new GuestModule(() => instrument(buffer, "blocks"), limits);
  return [1, 2].map(() => {
    const pairs = module.withInstance((instance) => (instance.run("f", Uint8Array.of(0), () => null), instance.counts));
    const counts = Array(blockCount).fill(0);
    for (let at = 0; at < pairs.length; at += 2) if (pairs[at] < blockCount) counts[pairs[at]] = pairs[at + 1];
    return counts;
  });
}

async function invoke(script, answer, module = counting) {
  const counts = new Map();
  const host = Object.assign(() => answer(), {
    ran(pairs) {
      for (let at = 0; at < pairs.length; at += 2) counts.set(pairs[at], (counts.get(pairs[at]) ?? 0) + pairs[at + 1]);
    },
  });
  const line = new HostLine(codecFor("0.6").guest, host, 1e6);
  const ending = await (async () => new Invocation(module, "run", pack(pack(script)), line).run())().catch(
    (error) => error,
  );
  return { ending, counts: [...counts].sort(([a], [b]) => a - b).join(" ") };
}

const now = s.host("sys_time");
const SCRIPTS = {
  "in this thread": [now, s.spin(10), now, now],
  "on a thread of its own": [s.spin(4_000_000), s.repeat(6, now)],
  "up to a panic on a thread": [s.spin(4_000_000), s.repeat(6, now), s.panic],
};

test("each block counts its runs, and the next call starts from 0", (t) => {
  const body = `(loop
    (if (i32.and (local.get $n) (i32.const 1)) (then nop) (else nop))
    (br_if 0 (i32.lt_u (local.tee $n (i32.add (local.get $n) (i32.const 1))) (i32.const 5))))
    (if (i32.const 0) (then nop))`;
  t.deepEqual(countsOf(body, 8), Array(2).fill([1, 5, 2, 3, 5, 1, 0, 1]));
  t.end();
});

test("a function with more blocks than one drain holds loses none", (t) => {
  const [first, second] = countsOf("(if (i32.const 1) (then nop))".repeat(5000), 10_001);
  t.true([...first, ...second].every((count) => count === 1));
  t.end();
});

test("counting changes neither a result nor the steps taken", (t) => {
  const [one, other] = [counting, plain].map((module) =>
    module.withInstance((instance) => [
      instance.run("run", pack(pack([s.spin(1000), s.count])), () => null),
      instance.stepsTaken,
    ]),
  );
  t.deepEqual(one, other);
  t.deepEqual([plain.layout.drains, plain.layout.lineMap], [[], null]);
  t.end();
});

for (const [where, script] of Object.entries(SCRIPTS)) {
  test(`a guest that waits counts as one that never did: ${where}`, async (t) => {
    const [waiting, straight] = [await invoke(script, async () => 5), await invoke(script, () => 5)];
    t.true(straight.counts.length > 1000);
    t.true(waiting.counts === straight.counts);
  });

  test(`a guest that is stopped while it waits counts up to there: ${where}`, async (t) => {
    const stopped = new Error("stopped");
    const failing = () => {
      let left = where === "in this thread" ? 2 : 5;
      return () => {
        if (left-- > 0) return 5;
        throw stopped;
      };
    };
    const late = failing();
    const [waiting, straight] = [await invoke(script, async () => late()), await invoke(script, failing())];
    t.deepEqual([waiting.ending, straight.ending], [stopped, stopped]);
    t.true(straight.counts.length > 1000);
    t.true(waiting.counts === straight.counts);
  });
}
