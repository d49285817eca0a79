import test from "tape";
import {
  chatroom,
  createRoom,
  dnaOf,
  editMessage,
  getNote,
  noop,
  openRoom,
  saveDraft,
  send,
  writeNote,
} from "../../../fixtures/chatroom/chatroom.js";
import { areDhtsSynced, dhtSync, integratedOpsCount, runScenario } from "../../index.js";
import { areDumpsEqual } from "./dumps.js";

const sync = (players) => dhtSync(players, dnaOf(players[0]));
const whyNot = (players) =>
  dhtSync(players, dnaOf(players[0]), 0, 150).then(
    () => "it synced",
    (error) => error.message,
  );

for (const backend of ["processes", "simulation"]) {
  const withPlayers = (name, count, body, options = {}) =>
    test(`${backend}: ${name}`, (t) =>
      runScenario(
        async (scenario) => {
          const players = await scenario.addPlayersWithSameApp(chatroom, count);
          await Promise.all(players.map(noop));
          await sync(players);
          await body(t, scenario, players);
        },
        true,
        { backend, ...options },
      ));

  withPlayers("it never resolves early, private entries included", 3, async (t, _scenario, players) => {
    for (let round = 0; round < 9; round++) {
      const [author, reader] = [players[round % 3], players[(round + 1) % 3]];
      await saveDraft(author, "private");
      const note = await writeNote(author, `note ${round}`);
      await sync(players);
      t.equal(await getNote(reader, note), `note ${round}`);
    }
    t.ok(
      await areDumpsEqual(players.map(({ conductor, cells }) => ({ conductor, cellId: cells[0].cell_id }))),
      "the dumps agree",
    );
  });

  withPlayers("it names the op, the node and the rule that holds it", 2, async (t, scenario, [alice, bob]) => {
    const before = (await bob.ops()).length;
    const held = scenario.network.hold({ to: bob, kind: "data" });
    await writeNote(alice, "held");
    t.match(
      await whyNot([alice, bob]),
      /bob lacks 3 ops: kept away by hold\(\{ to: bob, kind: "data" \}\)\.\n {2}\w+ uhCQk\S+ of action uhCkk/,
    );
    t.notOk(await areDhtsSynced([alice, bob], dnaOf(alice)));
    await Promise.all([sync([alice, bob]), integratedOpsCount(bob, bob.cells[0].cell_id, before + 3), held.release()]);
    t.ok(await areDhtsSynced([alice, bob], dnaOf(alice)));
  });

  withPlayers("it works on one side of a partition", 3, async (t, scenario, [alice, bob, carol]) => {
    const split = scenario.network.partition([alice, bob], [carol]);
    const [left, right] = [await writeNote(alice, "left"), await writeNote(carol, "right")];
    await sync([alice, bob]);
    t.deepEqual([await getNote(bob, left), await getNote(bob, right)], ["left", null]);
    t.match(await whyNot([alice, carol]), /alice lacks 3 ops: kept away by partition.*carol lacks 3 ops/s);
    await split.heal();
    await sync([alice, bob, carol]);
    t.equal(await getNote(bob, right), "right");
  });

  withPlayers("it names a paused stage", 2, async (t, _scenario, [alice, bob]) => {
    for (const stage of ["validation", "integration"]) {
      const paused = await bob.conductor.pause(stage);
      await writeNote(alice, stage);
      t.match(await whyNot([alice, bob]), new RegExp(`bob lacks 3 ops: its ${stage} is paused`));
      await paused.resume();
      await sync([alice, bob]);
    }
    await alice.conductor.pause("publishing");
    await writeNote(alice, "unpublished");
    t.match(await whyNot([alice, bob]), /bob lacks 3 ops: publishing is paused at alice/);
  });

  withPlayers("it names a missing dependency", 2, async (t, scenario, [alice, bob]) => {
    await openRoom([alice, bob], dhtSync);
    const held = scenario.network.hold({ to: bob, kind: "data" });
    const original = await send(alice, "first");
    const edit = await editMessage(alice, original, "second");
    await held.waitFor(2);
    await held.release({ hash: edit });
    t.match(await whyNot([alice, bob]), /bob lacks \d+ ops?: validation is waiting for the missing dependency uhC/);
  });

  withPlayers("it names a node that goes down meanwhile", 2, async (t, scenario, [alice, bob]) => {
    scenario.network.hold({ to: bob, kind: "data" });
    await createRoom(alice, "late");
    const [why] = await Promise.all([whyNot([alice, bob]), bob.conductor.crash()]);
    t.match(why, /bob's conductor is down/);
  });

  withPlayers("it waits for what an empty arc writes, and asks nothing of it", 1, async (t, scenario, [alice]) => {
    const bob = await scenario.addPlayerWithApp({ ...chatroom, options: { networkConfig: { targetArcFactor: 0 } } });
    const [theirs, ours] = [await writeNote(bob, "theirs"), await writeNote(alice, "ours")];
    await sync([alice, bob]);
    t.deepEqual([await getNote(alice, theirs), await getNote(bob, ours)], ["theirs", "ours"]);
  });

  withPlayers(
    "with partial arcs it waits for each op's authorities alone",
    4,
    async (t, _scenario, players) => {
      const notes = await Promise.all(players.map((player) => writeNote(player, player.name)));
      await sync(players);
      t.deepEqual(await Promise.all(notes.map((note) => getNote(players[0], note))), ["alice", "bob", "carol", "dave"]);
      const held = await Promise.all(
        players.map(async (player) => (await player.ops()).map(({ hash }) => String(hash))),
      );
      t.ok(
        held.some((ops) => ops.length < new Set(held.flat()).size),
        "not everyone holds everything",
      );
    },
    { arcs: { redundancy: 2 } },
  );
}
