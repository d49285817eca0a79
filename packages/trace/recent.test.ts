import test from "tape";
import { chatroom, getMessage, openRoom, send } from "../../fixtures/chatroom/chatroom.js";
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
  };
  await runScenario(play, true, { backend: "simulation", seed: 1, events: true });
});
