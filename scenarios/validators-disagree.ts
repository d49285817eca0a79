// Why Holochain does not tell a validator who is running it: a rule that asks passes every one-player test, and then
// has honest peers accuse an honest author.
import { dhtSync, findDisagreements, runScenario } from "fermata-holochain";
import test from "tape";
import { mistaken, sound } from "./apps/profiles.js";

test("a rule that compares with the validating agent splits the network", (t) =>
  runScenario(async (scenario) => {
    const players = await scenario.addPlayersWithSameApp(mistaken, 3);
    const [alice, bob] = players;
    const dna = alice.cells[0].cell_id[0];

    const hash = await mistaken.as(alice).create_profile("Alice");
    t.equal((await mistaken.as(alice).get_profile(hash))?.name, "Alice", "it passes for its author");

    t.match(
      await dhtSync(players, dna).then(String, String),
      /The validators disagree.*That profile is someone else's/s,
    );
    const [{ acceptedBy, rejectedBy }] = await findDisagreements(players, dna);
    t.deepEqual({ acceptedBy, rejectedBy }, { acceptedBy: ["alice"], rejectedBy: ["bob", "carol"] });
    t.equal(await mistaken.as(bob).get_profile(hash), null, "her peers will not serve it");
    t.ok((await bob.warrants()).length > 0, "and have issued a warrant against her");
  }));

test("the rule that uses the action's author holds", (t) =>
  runScenario(async (scenario) => {
    const players = await scenario.addPlayersWithSameApp(sound, 3);
    const [alice, bob] = players;
    const dna = alice.cells[0].cell_id[0];

    const hash = await sound.as(alice).create_profile("Alice");
    await dhtSync(players, dna);
    t.equal((await sound.as(bob).get_profile(hash))?.name, "Alice");
    t.deepEqual(await findDisagreements(players, dna), []);
  }));
