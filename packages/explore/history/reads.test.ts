import test from "tape";
import { forum } from "../../../fixtures/typescript/forum.js";
import { runScenario } from "../../index.js";
import { History } from "./history.js";
import { missesOf } from "./reads.js";

for (const [line, found] of [
  ["0.6", 0],
  ["0.7.1", 1],
]) {
  test(`${line}: a link whose own op is late is called missed only if the read did not find it`, (t) =>
    runScenario(
      async (scenario) => {
        const [alice, bob] = await scenario.addPlayersWithSameApp(forum, 2);
        scenario.network.hold({ kind: "data", opType: "RegisterAddLink" });
        await forum.as(alice).post("one");
        t.equal((await forum.as(bob).hashes()).length, found);
        const history = new History(scenario.backend.log);
        t.equal(missesOf(history, history.calls.at(-1).reads).length, 1 - found);
      },
      true,
      { backend: "simulation", line, events: true },
    ));
}
