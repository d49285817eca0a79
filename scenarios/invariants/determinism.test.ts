import { fileURLToPath } from "node:url";
import { execa } from "execa";
import test from "tape";
import * as chat from "../../fixtures/chatroom/chatroom.js";
import { dhtSync, runScenario, runTwice } from "fermata-holochain";
import { FROM_SOURCE } from "../../fixtures/node.js";
import { logDigest } from "./log-digest.js";

const chatting = async (scenario, text = "hello") => {
  const players = await scenario.addPlayersWithSameApp(chat.chatroom, 3);
  await chat.openRoom(players, dhtSync);
  await chat.send(players[0], text);
  return players;
};

test("one seed gives one event log: again, beside other runs, and in another process", async (t) => {
  const script = fileURLToPath(new URL("log-digest.ts", import.meta.url));
  const elsewhere = execa(process.execPath, [...FROM_SOURCE, script, "3"]);
  const alone = await logDigest(3);
  const [again, other, onceMore] = await Promise.all([logDigest(3), logDigest(4), logDigest(3)]);
  t.deepEqual([again, onceMore, (await elsewhere).stdout], [alone, alone, alone]);
  t.notEqual(other, alone);
});

test("different seeds give different orders, unless the schedule is calm", async (t) => {
  const orderOf = async (seed, schedule) => {
    const lanes = [];
    await runScenario(chatting, true, {
      backend: "simulation",
      seed,
      schedule,
      hooks: { afterStep: ({ lane }) => void lanes.push(lane) },
    });
    return lanes
      .slice(lanes.findLastIndex((lane) => lane.startsWith("test>")))
      .map((lane) => lane.replace(/>[^:]*/, ""))
      .join();
  };
  const ordersOf = async (schedule) =>
    new Set(await Promise.all([1, 2, 3, 4].map((seed) => orderOf(seed, schedule)))).size;
  t.deepEqual([await ordersOf("shuffled"), await ordersOf("random")], [4, 4]);
  t.ok((await ordersOf("calm")) < 4, "there only the agents' keys differ");
});

test("on the calm schedule a record is there before its signal", (t) =>
  runScenario(
    async (scenario) => {
      const [alice, bob] = await chatting(scenario);
      await bob.signals.next();
      const found = bob.signals.next().then((signal) => chat.getMessage(bob, signal));
      await chat.sendEagerly(alice, "eager");
      t.equal((await found)?.text, "eager");
    },
    true,
    { backend: "simulation", schedule: "calm" },
  ));

test("runTwice passes a pure scenario, and shows where another differs", async (t) => {
  await runTwice(chatting);
  let runs = 0;
  const { message } = await runTwice((scenario) => chatting(scenario, `run ${++runs}`), { seed: 5 }).catch(
    (error) => error,
  );
  t.match(message, /^Two runs with seed 5 differ at event \d+\./);
  t.match(message, /first: .*run 1.*\n {2}second: .*run 2/);
  const failing = await runTwice(() => Promise.reject(new Error("the same both times"))).catch((error) => error);
  t.match(failing.message, /^the same both times/);
});
