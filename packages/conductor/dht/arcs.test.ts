import test from "tape";
import { chatroom, dnaOf, getNote, writeNote } from "../../../fixtures/chatroom/chatroom.js";
import { dhtSync, runScenario } from "../../index.js";

const partial = (seed) => ({ backend: "simulation", seed, arcs: { redundancy: 3 } });
const sync = (players) => dhtSync(players, dnaOf(players[0]));
const loads = (players) => Promise.all(players.map((player) => player.load()));
const total = (all, key) => all.reduce((sum, load) => sum + load[key], 0);
const distinctOps = async (players) =>
  new Set((await Promise.all(players.map((one) => one.ops()))).flat().map(({ hash }) => hash)).size;

test("with partial arcs each op has as many authorities as asked, and others fetch from them", (t) =>
  runScenario(
    async (scenario) => {
      const players = await scenario.addPlayersWithSameApp(chatroom, 12);
      const note = await writeNote(players[0], "hello");
      await sync(players);
      t.equal(total(await loads(players), "opsHeld"), 3 * (await distinctOps(players)));
      const before = total(await loads(players), "queriesAnswered");
      for (const player of players) t.equal(await getNote(player, note), "hello");
      t.ok(total(await loads(players), "queriesAnswered") > before);
    },
    true,
    partial(1),
  ));

for (const seed of [1, 2, 3]) {
  test(`data outlives every node that first held it (seed ${seed})`, (t) =>
    runScenario(
      async (scenario) => {
        let players = await scenario.addPlayersWithSameApp(chatroom, 5);
        const notes = [];
        for (const player of players) notes.push(await writeNote(player, `from ${player.name}`));
        const names = players.map(({ name }) => name);
        await sync(players);
        for (let turn = 0; turn < names.length; turn++) {
          await players[0].conductor.crash();
          players = [...players.slice(1), await scenario.addPlayerWithApp(chatroom)];
          await sync(players);
        }
        const read = await Promise.all(notes.map((note) => getNote(players[0], note)));
        t.deepEqual(
          read,
          names.map((name) => `from ${name}`),
        );
      },
      true,
      partial(seed),
    ));
}

test("an author's ops reach their authorities although publishing was lost", (t) =>
  runScenario(
    async (scenario) => {
      const players = await scenario.addPlayersWithSameApp(chatroom, 10);
      await sync(players);
      const split = scenario.network.partition(players[0]);
      const note = await writeNote(players[0], "hello");
      await split.heal();
      await sync(players);
      await players[0].conductor.shutDown();
      t.equal(await getNote(players[5], note), "hello");
    },
    true,
    partial(4),
  ));

for (const arcs of ["full", { redundancy: 3 }]) {
  test(`gossip falls silent once all agree (${JSON.stringify(arcs)})`, (t) =>
    runScenario(
      async (scenario) => {
        const players = await scenario.addPlayersWithSameApp(chatroom, 8);
        await writeNote(players[0], "hello");
        await scenario.clock.advance(60_000);
        const sent = total(await loads(players), "messagesSent");
        await scenario.clock.advance(3_600_000);
        t.ok(sent > 0);
        t.equal(total(await loads(players), "messagesSent"), sent);
      },
      true,
      { backend: "simulation", seed: 1, arcs },
    ));
}
