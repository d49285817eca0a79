import { randomUUID } from "node:crypto";
import test from "tape";
import { z } from "zod";
import { defineZome } from "../../hdk/index.js";
import { explore, runScenario } from "../../index.js";
import { stochasticPiecewise } from "../../stress/index.js";

const notes = defineZome({
  name: "notes",
  entries: { note: { shape: z.string() } },
  functions: { write: (hdk, text) => hdk.create("note", text) },
});
const RUNS = 32;

/** How many different keys Alice has in the runs of one search. */
async function keyCount(alsoDo) {
  const keys = new Set();
  await explore(
    async (scenario) => {
      const [alice] = await scenario.addPlayersWithSameApp(notes, 2);
      keys.add(String(alice.agentPubKey));
      await alsoDo?.(scenario, alice);
      await notes.as(alice).write("hi");
    },
    { runs: RUNS, seed: 1, progress: false },
  );
  return keys.size;
}

test("keys vary in a search, and later runs share them with their neighbours", async (t) => {
  t.equal(await keyCount(), 8 + 4 + 4);
});

const DRAWS = {
  "Math.random": () => Math.random(),
  randomUUID: () => randomUUID(),
  "scenario.seed": (scenario) => scenario.seed,
  stochasticPiecewise: () => stochasticPiecewise([[() => 1, 1]])(),
  "a lossy link": (scenario) => scenario.network.drop({ kind: "receipt" }, { rate: 0.5 }),
};
for (const [name, draw] of Object.entries(DRAWS)) {
  test(`a scenario that uses ${name} has a new seed in every run`, async (t) => {
    t.equal(await keyCount(draw), RUNS);
  });
}

test("an action's hash does not depend on how much background work went before its call", async (t) => {
  const secondHash = async (isHeld) => {
    let hash;
    const body = async (scenario) => {
      const [alice] = await scenario.addPlayersWithSameApp(notes, 2);
      if (isHeld) scenario.network.hold({ kind: "data" });
      await notes.as(alice).write("first");
      hash = await notes.as(alice).write("second");
    };
    await runScenario(body, true, { backend: "simulation", seed: 1 });
    return hash;
  };
  t.deepEqual(await secondHash(true), await secondHash(false));
});
