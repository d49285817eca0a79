// Players find each other through an anchor: a hash that everyone can compute, and hang links on.
import { dhtSync, runScenario } from "fermata-holochain";
import test from "tape";
import app, { matchmaking } from "./apps/matchmaking.js";

test("a game is proposed, accepted and taken off the list", (t) =>
  runScenario(async (scenario) => {
    const players = await scenario.addPlayersWithSameApp(app, 2);
    const [alice, bob] = players.map((player) => matchmaking.as(player));
    const sync = () => dhtSync(players, players[0].cells[0].cell_id[0]);

    const proposal = await alice.create_proposal("Anyone for checkers?");
    await sync();
    const [listed] = await bob.get_proposals();
    t.equal(listed.message, "Anyone for checkers?");
    t.deepEqual(listed.agent, players[0].agentPubKey);

    await bob.accept_proposal(listed.hash);
    await sync();
    const [game] = await alice.check_responses(proposal);
    t.deepEqual([game.player_1, game.player_2], [players[1].agentPubKey, players[0].agentPubKey]);

    t.match(await bob.propose_as(players[0].agentPubKey).then(String, String), /its author's own name/);
    t.match(await alice.update_proposal(proposal).then(String, String), /cannot be updated/);
    t.match(await alice.delete_proposal(proposal).then(String, String), /cannot be deleted/);
    t.match(await bob.remove_proposal(proposal).then(String, String), /Only its author may remove/);

    await alice.remove_proposal(proposal);
    await sync();
    t.deepEqual(await bob.get_proposals(), []);
    t.equal((await bob.check_responses(proposal)).length, 1, "the game outlives the listing");
  }));
