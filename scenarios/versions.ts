// Nothing is overwritten. An update is a new record that points to the old one, and a reader follows those pointers.
import { dhtSync, runScenario } from "fermata-holochain";
import test from "tape";
import { notes } from "./apps/notes.js";

test("three updates make four versions", (t) =>
  runScenario(async (scenario) => {
    const players = await scenario.addPlayersWithSameApp(notes, 2);
    const [alice, bob] = players.map((player) => notes.as(player));
    const sync = () => dhtSync(players, players[0].cells[0].cell_id[0]);

    const v1 = await alice.create("one");
    const v2 = await alice.update({ of: v1, text: "two" });
    const v3 = await alice.update({ of: v2, text: "three" });
    const v4 = await alice.update({ of: v3, text: "four" });
    t.deepEqual(await alice.list_versions(), ["one", "two", "three", "four"]);
    t.deepEqual(await alice.list_latest(), ["four"]);

    await sync();
    const entryHash = await bob.hash_entry("one");
    t.deepEqual((await bob.get(v1))?.entry, { status: "Present", value: "one" }, "get by action hash ignores updates");
    t.deepEqual((await bob.get(entryHash))?.hash, v1, "and so does get by entry hash");

    const ofRecord = await bob.record_details(v1);
    t.deepEqual(
      ofRecord?.updates.map(({ hash }) => hash),
      [v2],
      "details by action hash name the next version only",
    );
    const ofEntry = await bob.entry_details(entryHash);
    t.deepEqual([ofEntry?.actions[0].hash, ofEntry?.updates[0].hash], [v1, v2], "by entry hash, its writers too");
    t.equal((await bob.get_latest(v1))?.entry.value, "four", "getLatest walks to the end");

    const branch = await bob.update({ of: v3, text: "bob's four" });
    await sync();
    t.deepEqual((await alice.get_latest(v1))?.hash, branch, "where updates branch, the newest wins");

    await alice.delete(v4);
    await bob.delete(branch);
    await sync();
    t.equal(await bob.get_latest(v1), null, "a deleted note has no latest version");
    t.deepEqual(await alice.list_latest(), []);
  }));
