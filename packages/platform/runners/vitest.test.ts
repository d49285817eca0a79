import test from "tape";
import { vitestTest } from "./vitest.js";

test("before vitest 3, a configured time-out counts, but the default one does not", async (t) => {
  t.teardown(() => void Reflect.deleteProperty(globalThis, "__vitest_worker__"));
  const isLimited = (testTimeout, timeout) => {
    Reflect.set(globalThis, "__vitest_worker__", { current: { type: "test", timeout }, config: { testTimeout } });
    return vitestTest().timeLeftMs() < Infinity;
  };
  t.deepEqual([isLimited(5000), isLimited(60_000), isLimited(5000, 5000)], [false, true, true]);
});
