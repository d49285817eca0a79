// What a write, a get and a gossip round cost as one chain, one base's links and the ops held grow: `node growth.js <module>`.
import * as probe from "../../fixtures/probe/probe.js";
import type * as Fermata from "../../packages/index.js";
import { timed } from "./measure.js";

/** In links on one base. Each is also an action of the chain, and three ops. */
const SIZES = [1000, 10_000, 100_000];
const LINKS_A_CALL = 100;
const [WARM_UPS, SAMPLES] = [200, 100];

const { runScenario, dhtSync } = (await import(process.argv[2])) as typeof Fermata;
const link = probe.createLink(probe.me, probe.me);

await runScenario(
  async (scenario) => {
    // On a DNA of their own, so that the smallest size is not the one that pays for V8's optimiser.
    await measure(scenario, await addPair(scenario, "warm-up"), "warm-up", WARM_UPS);

    const players = await addPair(scenario, "measured");
    let links = 0;
    for (const size of SIZES) {
      for (; links < size; links += LINKS_A_CALL) await run(players[0], probe.length(probe.repeat(LINKS_A_CALL, link)));
      await dhtSync(players, players[0].cells[0].cell_id[0]);
      await measure(scenario, players, String(size), SAMPLES);
    }
  },
  true,
  { backend: "simulation", seed: 1 },
);

function addPair(scenario: Fermata.Scenario, networkSeed: string): Promise<Fermata.PlayerApp[]> {
  return scenario.addPlayersWithSameApp({ ...probe.probeApp(), options: { networkSeed } }, 2);
}

async function measure(
  scenario: Fermata.Scenario,
  [alice, bob]: Fermata.PlayerApp[],
  size: string,
  samples: number,
): Promise<void> {
  for (let count = 0; count < samples; count++) {
    const hash = await timed(`write ${size}`, () => run(alice, probe.last(link, probe.create(`${size} ${count}`))));
    await dhtSync([alice, bob], alice.cells[0].cell_id[0]);
    if (!(await timed(`get ${size}`, () => run(bob, probe.get(hash))))) throw new Error("The get found nothing.");
    // Once all is in sync, the one round that is still due finds nothing to do.
    await timed(`gossip ${size}`, () => scenario.clock.advance(1000));
  }
}

function run({ cells }: Fermata.PlayerApp, payload: probe.Script): Promise<unknown> {
  return cells[0].callZome({ zome_name: "probe", fn_name: "run", payload });
}
