// A nickname is taken to be free if no claim to it can be seen, and bob looks long after alice has claimed it.
// The fix: a claim is only a bid, and everyone takes the oldest.
import assert from "node:assert/strict";
import { pause, type Scenario } from "fermata-holochain";
import { chatroom, claimNickname, getNicknameOwners } from "../../fixtures/chatroom/chatroom.js";

export const faults = { partitions: true };

async function claimTwice(scenario: Scenario) {
  const [alice, bob] = await scenario.addPlayersWithSameApp(chatroom, 2);
  const hers = await claimNickname(alice, "ace");
  await pause(10_000);
  return { alice, bob, claims: [hers, await claimNickname(bob, "ace")] };
}

export default async function (scenario: Scenario) {
  const { claims } = await claimTwice(scenario);
  assert.ok(claims.includes(false), "only one of them gets the nickname");
}

export async function fixed(scenario: Scenario) {
  const { alice, bob } = await claimTwice(scenario);
  scenario.afterHealing("both take alice for the owner", async () => {
    for (const player of [alice, bob]) assert.deepEqual((await getNicknameOwners(player, "ace"))[0], alice.agentPubKey);
  });
}
