import test from "tape";
import { pause, runScenario } from "../index.js";
import { periodically } from "./index.js";

const simulate = (body) => runScenario(body, true, { backend: "simulation" });

test("it keeps its period by the scenario's clock, however long each call takes", (t) =>
  simulate(async ({ clock }) => {
    const start = clock.now();
    const times = await periodically({ duration: 3_600_000, period: 1_200_000 }, async () => {
      const time = clock.now() - start;
      await pause(2_000_000);
      return time;
    });
    t.deepEqual(times, [0, 1_200_000, 2_400_000]);
    t.equal(clock.now() - start, 4_400_000, "and waits for the last");
  }));

test("it lasts its duration, and with awaitAll false no longer", (t) =>
  simulate(async ({ clock }) => {
    const start = clock.now();
    t.deepEqual(await periodically({ duration: 250, period: 100 }, (index) => index), [0, 1, 2]);
    t.equal(clock.now() - start, 250);
    await periodically({ duration: 250, period: 100, awaitAll: false }, () => pause(1000));
    t.equal(clock.now() - start, 500);
    t.equal((await periodically({ duration: 2.1, period: 0.3 }, () => {})).length, 7);
  }));

test("the first error stops it", (t) =>
  simulate(async () => {
    const thrower = (index) => {
      if (index === 2) throw new Error("third");
    };
    for (const action of [thrower, async (index) => thrower(index)]) {
      let count = 0;
      const error = await periodically({ duration: 1000, period: 10 }, (index) => (count++, action(index))).catch(
        String,
      );
      await pause(1000);
      t.deepEqual([error, count], ["Error: third", 3]);
    }
  }));

test("outside a scenario it uses the system's clock, and a late timer loses no call", async (t) => {
  t.equal((await periodically({ duration: 10, period: 0.1 }, () => {})).length, 100);
});

test("bad input is named", async (t) => {
  const failure = (options, action = () => {}) => periodically(options, action).catch(String);
  t.match(await failure({ duration: 10, period: 0 }), /`period` must be a number of milliseconds above 0/);
  t.match(await failure({ period: 1 }), /`duration` must be/);
  t.match(await failure({ duration: 1e4, period: 1e-3 }), /more than 1000000 calls/);
  t.match(await failure({ duration: 1, period: 1 }, null), /takes a function/);
});
