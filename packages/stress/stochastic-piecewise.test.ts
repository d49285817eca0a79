import test from "tape";
import { pause, runScenario } from "../index.js";
import { stochasticPiecewise } from "./index.js";

const pick = stochasticPiecewise([
  [() => "a", 5],
  [() => "never", 0],
  [() => "b", 3],
  [() => "c", 2],
]);

async function draws(count, options) {
  let text;
  const body = async () => {
    await pause(1);
    text = Array.from({ length: count }, pick).join("");
  };
  await runScenario(body, true, options);
  return text;
}

test("it chooses by weight", async (t) => {
  const text = await draws(20_000, { seed: 1 });
  const tenths = ["a", "b", "c"].map((letter) => Math.round((text.split(letter).length - 1) / 2000));
  t.deepEqual([tenths, text.includes("never")], [[5, 3, 2], false]);
});

test("the seed decides, on any backend, also when scenarios run side by side", async (t) => {
  const [first, again, simulated, other] = await Promise.all([
    draws(40, { seed: 7 }),
    draws(40, { seed: 7 }),
    draws(40, { seed: 7, backend: "simulation" }),
    draws(40, { seed: 8 }),
  ]);
  t.deepEqual([again, simulated], [first, first]);
  t.notEqual(other, first);
});

test("outside a scenario it works too, and passes arguments on", (t) => {
  t.equal(stochasticPiecewise([[(a, b) => a + b, 0.1]])(1, 2), 3);
  t.throws(() => stochasticPiecewise([]), /at least one function/);
  t.throws(() => stochasticPiecewise([[() => {}, -1]]), /weights of 0 or more/);
  t.throws(() => stochasticPiecewise([() => {}]), /takes \[\[fn, weight\]/);
  t.end();
});
