import test from "tape";
import { probeWasm } from "../../../fixtures/probe/bundle.js";
import * as s from "../../../fixtures/probe/script.js";
import { codecFor, pack, unpack } from "../../protocol/index.js";
import { resolveLimits } from "../limits.js";
import { HostLine } from "./host-line.js";
import { instrument } from "./instrument.js";
import { Invocation } from "./invocation.js";
import { GuestModule } from "./module.js";

const { guest } = codecFor("0.6");
const module = new GuestModule(() => instrument(probeWasm("coordinator")), resolveLimits({ steps: 200_000_000 }));
const now = s.host("sys_time");

/** Also counts the runs from the start in this thread. */
async function invoke(script, host) {
  let runCount = 0;
  const counted = Object.create(module);
  counted.withInstance = (use) => (runCount++, module.withInstance(use));
  const ending = await new Invocation(counted, "run", pack(pack(script)), new HostLine(guest, host, 1e6)).run();
  return { ending, runCount, value: ending.kind === "returned" ? unpack(guest.readResult(ending.output)) : null };
}

function counter(isWait = () => true) {
  let count = 0;
  return () => (isWait(++count) ? Promise.resolve(count) : count);
}

test("a guest that waits sees each answer in its place, and each effect happens once", async (t) => {
  const { value, runCount } = await invoke(
    [s.count, now, now, now, now, s.count],
    counter((count) => count % 2 === 0),
  );
  t.deepEqual(value, [1, 1, 2, 3, 4, 2]);
  t.equal(runCount, 3);
});

test("running again stops after some waits, however many follow", async (t) => {
  const outcomes = [];
  for (const waits of [1000, 3000]) {
    const list = [...Array(waits).keys()].map((index) => index + 1);
    t.deepEqual((await invoke(s.each(list, now), counter())).value, list);
    outcomes.push(await invoke(s.repeat(waits, now), counter()));
  }
  t.deepEqual(
    outcomes.map(({ value }) => value),
    [1000, 3000],
  );
  t.equal(outcomes[1].runCount, outcomes[0].runCount);
  t.true(outcomes[0].runCount < 150, `${outcomes[0].runCount} runs`);
});

const moved = (...rest) => s.last(s.spin(4_000_000), s.repeat(4, now), ...rest);

test("a call on a thread uses no turn of the event loop", async (t) => {
  let hasTurned = false;
  setImmediate(() => (hasTurned = true));
  const { value, runCount } = await invoke(moved(s.repeat(50, now)), counter());
  t.deepEqual({ value, runCount, hasTurned }, { value: 54, runCount: 3, hasTurned: false });
});

test("calls on threads interleave, and each has its own statics", async (t) => {
  const calls = [0, 1, 2].map(() => invoke(moved([s.count, now, s.count]), counter()));
  t.deepEqual(
    (await Promise.all(calls)).map(({ value }) => value),
    Array(3).fill([1, 5, 2]),
  );
});

test("on a thread, limits hold and a failure leaves the next call whole", async (t) => {
  t.equal((await invoke(moved(s.endlessLoop), counter())).ending.stepsLeft, 0);
  t.equal((await invoke(moved(s.panic), counter())).ending.message, "unreachable");
  const stopped = new Error("stopped");
  const answer = counter();
  const host = async () => ((await answer()) < 5 ? 0 : Promise.reject(stopped));
  t.equal(await invoke(moved(now), host).catch((error) => error), stopped);
  t.deepEqual((await invoke(moved([s.count, now]), counter())).value, [1, 5]);
});

test("a call with more answers than a journal should hold goes on without one", async (t) => {
  let count = 0;
  const host = () => (count++, new Uint8Array(2 ** 23));
  const { value } = await invoke(s.repeat(12, s.length(s.raw("random_bytes", s.pack(1)))), host);
  t.deepEqual([count, value], [12, 2 ** 23 + 9]);
});

test("moving to a thread does not change when a call settles", async (t) => {
  const settled = [];
  const calls = [moved(now), s.repeat(5, now), moved(now)].map((script) => invoke(script, counter()));
  await Promise.all(calls.map((call, index) => call.then(({ runCount }) => settled.push([index, runCount]))));
  t.deepEqual(settled, [
    [0, 3],
    [1, 6],
    [2, 3],
  ]);
});
