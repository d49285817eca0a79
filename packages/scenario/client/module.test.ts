import * as client from "holochain-client-0.21";
import test from "tape";
import { create, emitSignal, get, probeApp, run } from "../../../fixtures/probe/probe.js";
import { dhtSync, runScenario } from "../../index.js";

for (const backend of ["processes", "simulation"]) {
  test(`${backend}: client 0.21 drives an app for Holochain 0.7`, (t) =>
    runScenario(
      async (scenario) => {
        const [alice, bob] = await scenario.addPlayersWithSameApp(probeApp({ line: "0.7" }), 2);
        t.ok(alice.appWs instanceof client.AppWebsocket);
        const hash = await run(alice, create("hello"));
        await dhtSync([alice, bob], alice.cells[0].cell_id[0]);
        await bob.conductor.crash();
        await bob.conductor.startUp();
        t.ok(await run(bob, get(hash)));
        await run(bob, emitSignal("ping"));
        t.equal((await bob.signals.next()).payload, "ping");
      },
      true,
      { backend, client },
    ));
}

test("something other than a client module is refused", async (t) => {
  const outcome = runScenario((scenario) => scenario.addConductor(), true, { client: client.AppWebsocket });
  t.match(await outcome.catch(String), /must be a whole module/);
});
