// One create-and-read, four ways, in the names of Tryorama 0.5. A built DNA is given as { path: "my.dna" }.
import {
  addAllAgentsToAllConductors,
  cleanAllConductors,
  createConductor,
  dhtSync,
  LocalScenario,
  runScenario,
  type AgentHapp,
  type HappSignal,
} from "fermata-holochain";
import test, { type Test } from "tape";
import { crud } from "./apps/crud.js";

const dnas = [crud];

async function createAndRead(t: Test, alice: AgentHapp, bob: AgentHapp): Promise<void> {
  const hash = await alice.cells[0].callZome({ zome_name: "crud", fn_name: "create", payload: "Hello" });
  await dhtSync([alice, bob], alice.cells[0].cell_id[0]);
  t.equal(await bob.cells[0].callZome({ zome_name: "crud", fn_name: "read", payload: hash }), "Hello");
}

test("with runScenario", (t) =>
  runScenario(async (scenario) => {
    const [alice, bob] = await scenario.addPlayersWithHapps([dnas, dnas]);
    await scenario.shareAllAgents();
    await createAndRead(t, alice, bob);
  }));

test("without it, the test cleans up", async (t) => {
  const scenario = new LocalScenario();
  t.teardown(() => scenario.cleanUp());
  const [alice, bob] = await scenario.addPlayersWithHapps([dnas, dnas]);
  await createAndRead(t, alice, bob);
});

test("with bare conductors", async (t) => {
  const conductors = [await createConductor(), await createConductor()];
  t.teardown(() => Promise.all(conductors.map((conductor) => conductor.shutDown())).then(cleanAllConductors));
  const [alice] = await conductors[0].installAgentsHapps({ agentsDnas: [dnas] });
  const [bob] = await conductors[1].installAgentsHapps({ agentsDnas: [dnas] });
  await addAllAgentsToAllConductors(conductors);
  await createAndRead(t, alice, bob);
});

test("with a signal handler", (t) =>
  runScenario(async (scenario) => {
    const signals: HappSignal[] = [];
    const alice = await scenario.addPlayerWithHapp(dnas, (signal) => signals.push(signal));
    await createAndRead(t, alice, await scenario.addPlayerWithHapp(dnas));

    await alice.cells[0].callZome({ zome_name: "crud", fn_name: "signal_loopback", payload: { value: "hi" } });
    const signal = await scenario.eventually(() => signals[0]);
    t.deepEqual(signal.data.payload, { value: "hi" });
  }));
