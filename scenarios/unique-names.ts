// Without a central server, two agents can each take a name in good faith. That cannot be prevented, only resolved:
// by a rule that gives everyone who has the same claims the same answer.
import { dhtSync, runScenario } from "fermata-holochain";
import test from "tape";
import { names } from "./apps/names.js";

test("a name claimed on both sides of a partition gets one owner", (t) =>
  runScenario(async (scenario) => {
    const players = await scenario.addPlayersWithSameApp(names, 4);
    const [alice, bob, carol, dave] = players;
    const dna = alice.cells[0].cell_id[0];
    const owners = () => Promise.all(players.map((player) => names.as(player).owner("neo")));

    const split = scenario.network.partition([alice, bob], [carol, dave]);
    t.ok(await names.as(carol).claim("neo"), "carol takes the name");
    t.ok(await names.as(alice).claim("neo"), "and so does alice");
    await Promise.all([dhtSync([alice, bob], dna), dhtSync([carol, dave], dna)]);
    t.notOk(await names.as(bob).claim("neo"), "bob, who has heard from alice, is too late");
    t.deepEqual(
      await owners(),
      [alice, alice, carol, carol].map((player) => player.agentPubKey),
      "each side has its own owner",
    );

    await split.heal();
    await dhtSync(players, dna);
    t.deepEqual(await owners(), Array(4).fill(carol.agentPubKey), "now all agree on the earlier claim, alice too");
  }));
