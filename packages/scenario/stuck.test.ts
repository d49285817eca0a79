import { setTimeout as sleep } from "node:timers/promises";
import test from "tape";
import { failure } from "../../fixtures/raw-api.js";
import { toolbox } from "../../fixtures/typescript/toolbox.js";
import { chatroom, noop } from "../../fixtures/chatroom/chatroom.js";
import * as probe from "../../fixtures/probe/probe.js";
import { dhtSync, runScenario } from "../index.js";

const run = (stuckAfterMs, body) => failure(runScenario(body, true, { backend: "processes", stuckAfterMs }));
const never = new Promise(() => {});
/** Long enough for a conductor on a busy machine to answer. */
const LIMIT_MS = 2000;

test("a body that awaits what nothing can bring fails, also beside another", async (t) => {
  const body = (scenario) =>
    scenario
      .addPlayerWithApp(chatroom)
      .then(noop)
      .then(() => never);
  for (const outcome of await Promise.all([run(LIMIT_MS, body), run(50, () => never)]))
    t.match(outcome, /awaits something that can no longer happen.*stuckAfterMs to 0/);
});

test("a body that awaits Ctrl-C is left alone", async (t) => {
  const outcome = run(LIMIT_MS, async (scenario) => {
    await scenario.addConductor();
    setTimeout(() => process.emit("SIGINT"), 1.75 * LIMIT_MS).unref();
    await new Promise((resolve) => process.once("SIGINT", resolve));
  });
  t.equal(await outcome, "It did not fail");
});

test("a body that awaits a timer of its own is left alone", async (t) => {
  t.equal(await run(20, () => sleep(300)), "It did not fail");
});

test("a body that awaits a scheduled function's signal is left alone", async (t) => {
  const later = { Ephemeral: { secs: (1.5 * LIMIT_MS) / 1000, nanos: 0 } };
  const scheduled = probe.when(probe.equal(probe.input, null), later, probe.last(probe.emitSignal("due"), null));
  const outcome = run(LIMIT_MS, async (scenario) => {
    const alice = await scenario.addPlayerWithApp(probe.probeApp({ properties: { scheduled } }));
    await probe.run(alice, probe.host("schedule", "scheduled"));
    await new Promise((resolve) => alice.appWs.on("signal", resolve));
  });
  t.equal(await outcome, "It did not fail");
});

test("a conductor that is stuck in a zome fails the scenario, in place of hanging whoever asks it", async (t) => {
  const outcome = run(LIMIT_MS, async (scenario) => {
    const alice = await scenario.addPlayerWithApp(toolbox);
    await toolbox.as(alice).surroundings();
    await failure(alice.cells[0].callZome({ zome_name: "toolbox", fn_name: "loop" }, 100));
    await dhtSync([alice], alice.cells[0].cell_id[0]);
  });
  t.match(await outcome, /alice's conductor failed: it has not answered for 2000 ms. A zome may be in an endless loop/);
});
