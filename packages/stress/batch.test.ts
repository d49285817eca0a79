import test from "tape";
import { crud } from "../../scenarios/apps/crud.js";
import { hello } from "../../scenarios/apps/hello.js";
import { Config, Orchestrator, pause, runScenario } from "../index.js";
import { Batch, configBatchSimple } from "./index.js";

test("a batch maps over players and cells, in series or in parallel", (t) =>
  runScenario(
    async (scenario) => {
      const batch = new Batch(await scenario.addPlayersWithHapps([[crud, hello], [crud]]));
      const label = (cell) => `${cell.player.name} ${cell.role_id}`;
      t.deepEqual(await batch.mapCells(label), ["alice crud", "alice hello", "bob crud"]);
      const narrow = batch.players(({ name }) => name === "alice").cells((_, index) => index === 1);
      t.deepEqual(await narrow.mapCells((cell) => hello.as(cell).hello_holo()), ["Hello Holo"]);
      t.equal((await batch.mapCells(label)).length, 3, "narrowing leaves the first batch as it is");

      const start = scenario.clock.now();
      const ended = (_, index) => pause(200 - 100 * index).then(() => scenario.clock.now() - start);
      t.deepEqual(await batch.mapPlayers(ended), [200, 300], "in series by default");
      t.deepEqual(await batch.iteration("parallel").mapPlayers(ended), [500, 400], "results keep their order");

      const seen = [];
      const failing = async ({ name }) => (name === "alice" ? Promise.reject("no") : seen.push(await pause(10)));
      t.deepEqual([await batch.mapPlayers(failing).catch(String), seen.length], ["no", 0]);
      t.deepEqual([await batch.iteration("parallel").mapPlayers(failing).catch(String), seen.length], ["no", 1]);
      t.throws(() => batch.iteration("random"), /Choose "series" or "parallel"/);
      t.throws(() => new Batch(Promise.resolve([])), /takes a list of players/);
    },
    true,
    { backend: "simulation" },
  ));

const orchestrator = new Orchestrator({ backend: "simulation" });
orchestrator.registerScenario("and over the instances of the Orchestrator style", async (s, t) => {
  const batch = new Batch(await s.players(configBatchSimple(2, 2, Config.dna(hello), {}), true));
  const results = await batch
    .instances(({ id }) => id === "1")
    .mapInstances(async ({ player, id, call }) => `${player.name}/${id} ${(await call("hello", "hello_holo", {})).Ok}`);
  t.deepEqual(results, ["0/1 Hello Holo", "1/1 Hello Holo"]);
});
await orchestrator.run();
