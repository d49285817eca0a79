import type { Conductor, Scenario } from "../../scenario/index.js";
import { hashFromBytes, type CellId } from "../../protocol/index.js";

/** The name of an agent that search adds at a test's end, to watch all its writes arrive. */
export const NEWCOMER = "newcomer";

/** Long enough for a first round of gossip. */
const GOSSIP_MS = 2000;

/** Has it join with the apps of the test's last player. Gives its cells: none if the apps do not let it in. */
export async function admitNewcomer(scenario: Scenario): Promise<CellId[]> {
  const model = scenario.conductors.findLast(({ isRunning, installed }) => isRunning && installed.length > 0);
  if (!model || scenario.conductors.some(({ name }) => name === NEWCOMER)) return [];
  const conductor = await scenario.addConductor({}, NEWCOMER);
  const cells = await installLike(model, conductor, scenario).catch(() => []);
  await scenario.clock.sleep(GOSSIP_MS);
  return cells;
}

/** It fails where a membrane proof is good for one key alone. */
async function installLike(model: Conductor, conductor: Conductor, scenario: Scenario): Promise<CellId[]> {
  const cells: CellId[] = [];
  for (const { appBundleSource, options: { networkSeed, rolesSettings } = {} } of model.installed) {
    const app = { appBundleSource, options: { networkSeed, rolesSettings } };
    const player = await scenario.installPlayerApp(conductor, app);
    for (const [dna, agent] of player.cells.map((cell) => cell.cell_id))
      cells.push({ dna: hashFromBytes(dna, "dna"), agent: hashFromBytes(agent, "agent") });
  }
  return cells;
}
