// An entry is named by its content, and an action by who wrote it and when. So writing the same thing again makes a
// new action, but no new entry.
import { dhtSync, runScenario } from "fermata-holochain";
import test from "tape";
import { notes } from "./apps/notes.js";

test("the same entry twice is stored once, but grows the chain", (t) =>
  runScenario(async (scenario) => {
    const [alice, bob] = await scenario.addPlayersWithSameApp(notes, 2);
    const first = await notes.as(alice).create("milk");
    const length = (await alice.chain()).length;

    const second = await notes.as(alice).create("milk");
    t.notDeepEqual(second, first);
    t.equal((await alice.chain()).length, length + 1, "the chain has grown");

    await dhtSync([alice, bob], alice.cells[0].cell_id[0]);
    const details = await notes.as(bob).entry_details(await notes.as(bob).hash_entry("milk"));
    t.deepEqual([details?.entry, details?.actions.length], ["milk", 2], "one entry, with two actions");
  }));

test("commitOnce does not grow the chain", (t) =>
  runScenario(async (scenario) => {
    const alice = await scenario.addPlayerWithApp(notes);
    const first = await notes.as(alice).create_once("milk");
    const length = (await alice.chain()).length;

    t.deepEqual(await notes.as(alice).create_once("milk"), first, "it gives the first action again");
    t.equal((await alice.chain()).length, length);

    await notes.as(alice).delete(first);
    t.notDeepEqual(await notes.as(alice).create_once("milk"), first, "unless that has been deleted");
  }));
