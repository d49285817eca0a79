import test from "tape";
import { probeWasm } from "../../../fixtures/probe/bundle.js";
import * as s from "../../../fixtures/probe/script.js";
import { codecFor, pack, unpack } from "../../protocol/index.js";
import { resolveLimits } from "../limits.js";
import { HostLine } from "./host-line.js";
import { instrument } from "./instrument.js";
import { Invocation } from "./invocation.js";
import { GuestModule } from "./module.js";
import { PastRuns } from "./past-runs.js";

const { guest } = codecFor("0.6");
const [plain, counting] = [undefined, "blocks"].map(
  (how) => new GuestModule(() => instrument(probeWasm("coordinator"), how), resolveLimits()),
);
const now = s.host("sys_time");
const STOPPED = new Error("stopped");

/** All that can be seen of a call whose host gives these answers in turn, and how often the guest was run for it. */
async function invoke(module, answers, script = [now, s.count, now, now]) {
  const [left, blocks] = [[...answers], new Map()];
  const host = () => {
    if (left[0] === STOPPED) throw STOPPED;
    return left.shift();
  };
  host.ran = (pairs) => {
    for (let at = 0; at < pairs.length; at += 2) blocks.set(pairs[at], (blocks.get(pairs[at]) ?? 0) + pairs[at + 1]);
  };
  let runCount = 0;
  const counted = Object.create(module);
  counted.withInstance = (use) => (runCount++, module.withInstance(use));
  const running = async () => new Invocation(counted, "run", pack(pack(script)), new HostLine(guest, host, 1e6)).run();
  const value = await running().then(({ output }) => unpack(guest.readResult(output)), String);
  return { runCount, seen: { value, left: left.length, blocks: [...blocks].sort(([a], [b]) => a - b).join(" ") } };
}

const withoutPast = (module) => Object.create(module, { pastRuns: { value: new PastRuns(module === counting) } });

test("a call is not run again if it gets the answers that it once got", async (t) => {
  const module = withoutPast(plain);
  const runCounts = [];
  for (const answers of [
    [1, 2, 3],
    [1, 2, 4],
    [1, 2, 3],
    [1, Promise.resolve(2), 4],
  ])
    runCounts.push((await invoke(module, answers)).runCount);
  t.deepEqual(runCounts, [1, 1, 0, 0]);
  t.equal((await invoke(module, [1, 2, 3], [now, now, now])).runCount, 1, "with another input");
});

test("no result, question or count shows that a call was made before", async (t) => {
  const later = (value) => Promise.resolve(value);
  const courses = {
    "the same answers": [1, 2, 3, "spare"],
    "another first answer": [9, 2, 3],
    "another last answer": [1, 2, 9],
    "the same answers, late": [later(1), 2, later(3)],
    "another answer, late": [1, later(9), 3],
    "a host that fails": [1, STOPPED],
    "a host that fails after a wait": [later(1), 2, STOPPED],
  };
  for (const module of [plain, counting]) {
    for (const [name, answers] of Object.entries(courses)) {
      const experienced = withoutPast(module);
      await invoke(experienced, [1, 2, 3]);
      const [again, first] = [await invoke(experienced, answers), await invoke(withoutPast(module), answers)];
      t.deepEqual(again.seen, first.seen, name);
    }
  }
});
