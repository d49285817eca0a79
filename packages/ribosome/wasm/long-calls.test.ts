import test from "tape";
import { create, endlessLoop, last, length, probeApp, query, run, spin } from "../../../fixtures/probe/probe.js";
import { runScenario } from "../../index.js";

test("a worker goes on answering while a zome function computes, and each effect happens once", (t) =>
  runScenario(
    async (scenario) => {
      const alice = await scenario.addPlayerWithApp(probeApp());
      const before = await run<number>(alice, length(query()));
      const long = spin(30_000_000);
      t.equal(await run(alice, last(create("a"), long, create("b"), long, length(query()))), before + 2);

      let hasEnded = false;
      const endless = run(alice, endlessLoop).finally(() => (hasEnded = true));
      endless.catch(() => {});
      t.deepEqual([await run(alice, 1), await run(alice, 2), hasEnded], [1, 2, false]);
    },
    true,
    { backend: "processes" },
  ));
