import test from "tape";
import { chatroom, dnaOf, getMessage, openRoom, send } from "../../fixtures/chatroom/chatroom.js";
import { dhtSync, pause, runScenario } from "../index.js";
import { runOf } from "./build/run.js";
import { recentLog } from "./recent.js";

test("the recent part of a log keeps a race in sight through a long hold", async (t) => {
  const play = async (scenario) => {
    const [alice, bob] = await scenario.addPlayersWithSameApp(chatroom, 2);
    const room = await openRoom([alice, bob], dhtSync);
    scenario.network.hold({ to: bob, kind: "data" });
    const hash = await send(alice, "hello", room);
    await pause(120_000);
    await getMessage(bob, hash);

    const { log } = scenario.backend;
    const { events, lanes } = runOf(recentLog(log, 40), { nodes: ["bob", "alice"] });
    t.ok(log.total > 400 && events.length < 60, `${events.length} of ${log.total} events`);
    t.match(events.findLast(({ notice }) => notice).notice.text, /^bob's get missed .* it was held by hold/);
    t.deepEqual([lanes[0].name, lanes[1].name], ["bob", "alice"]);
    t.ok(
      runOf(recentLog(log, 1)).events.some(({ kind }) => kind === "fault"),
      "a fault stays",
    );

    await scenario.network.heal();
    await bob.conductor.crash();
    await bob.conductor.startUp();
    await send(bob, "again", room);
    await dhtSync([alice, bob], dnaOf(alice));
    const texts = [];
    for (let count = 1; count < 250; count += 3) {
      const { events: told } = runOf(recentLog(log, count));
      texts.push(...told.map(({ text, notice }) => `${text} ${notice?.text ?? ""}`));
    }
    t.doesNotMatch(texts.join(), /undefined|NaN/, "it can begin anywhere");
  };
  await runScenario(play, true, { backend: "simulation", seed: 1, events: true });
});
