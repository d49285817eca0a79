import { readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "tape";
import * as chat from "../../../fixtures/chatroom/chatroom.js";
import { callsOf, newFolder, recordCoverage, root } from "../../../fixtures/coverage.js";
import { packBundle, probeApp, probeWasm, zomeManifest } from "../../../fixtures/probe/bundle.js";
import { defineZome } from "../../hdk/public.js";
import { dhtSync, explore, runScenario, Scenario, Snapshot } from "../../index.js";
import { hashOf } from "../../protocol/index.js";
import { Reach, readFolder, recorderFor, reportOf } from "../index.js";

const simulate = (body, options) => runScenario(body, true, { backend: "simulation", seed: 1, ...options });
const outcomesOf = (type) =>
  ["create", "update", "delete"].flatMap((change) => (type[change] ? Object.values(type[change]).join() : []));
const byName = (types) => Object.fromEntries(types.map((type) => [type.name ?? type.index, outcomesOf(type)]));
const NEVER = "0,0,0";

const diary = defineZome({
  name: "diary",
  entries: {
    page: { validate: (text) => text !== "" || "A page needs text", validateDelete: () => "Pages stay" },
    secret: { visibility: "private" },
    unused: {},
  },
  links: { next: {}, idle: {} },
  functions: {
    write: (hdk, text) => hdk.create("page", text),
    edit: (hdk, hash) => hdk.update("page", hash, "edited"),
    tear: (hdk, hash) => hdk.delete(hash),
    hide: (hdk) => hdk.create("secret", "psst"),
    relink: async (hdk, hash) => hdk.deleteLink(await hdk.createLink("next", hash, hash)),
    idle: () => null,
  },
  postCommit: () => {},
});

test("a TypeScript zome's functions and types, by what was written, accepted and refused", async (t) => {
  const { report } = recordCoverage(t);
  await simulate(async (scenario) => {
    const players = await scenario.addPlayersWithSameApp(diary, 2);
    const alice = diary.as(players[0]);
    const page = await alice.write("one");
    for (const act of [() => alice.edit(page), () => alice.relink(page), () => alice.hide()]) await act();
    for (const act of [() => alice.write(""), () => alice.tear(page)]) await act().then(t.fail, () => {});
    await dhtSync(players, chat.dnaOf(players[0]));
  });
  const { functions, callbacks, entryTypes, linkTypes, totals, notes } = report();
  t.deepEqual(functions[0], { role: "diary", zome: "diary", name: "edit", calls: 1 });
  t.deepEqual(callsOf({ functions }), { edit: 1, hide: 1, idle: 0, relink: 1, tear: 1, write: 2 });
  t.deepEqual(
    callbacks.map(({ name, calls }) => [name, calls > 0]),
    [["post_commit", true]],
  );
  t.deepEqual(byName(entryTypes), {
    page: ["1,2,1", "1,2,0", "0,0,1"],
    secret: ["1,2,0", NEVER, NEVER],
    unused: [NEVER, NEVER, NEVER],
  });
  t.deepEqual(byName(linkTypes), { next: ["1,2,0", "1,2,0"], idle: [NEVER, NEVER] });
  t.deepEqual([totals.functions, totals.types, notes], [{ reached: 5, total: 6 }, { reached: 3, total: 5 }, []]);
});

test("an action that peers refuse is not accepted, though its activity op passes", async (t) => {
  const { report } = recordCoverage(t);
  await simulate(async (scenario) => {
    const [alice] = await scenario.addPlayersWithSameApp(chat.chatroom, 2);
    await alice.dishonest.skipValidation();
    await chat.writeNote(alice, " ");
    await scenario.clock.advance(5000);
  });
  const { entryTypes, linkTypes, functions, notes } = report();
  t.deepEqual(byName(entryTypes).note, ["1,0,1", NEVER, NEVER]);
  t.deepEqual([linkTypes.length, linkTypes[0].name], [8, null]);
  t.deepEqual(
    functions.filter(({ name }) => /^(__|init$|validate$|memory$|post_commit$|recv_)/.test(name)),
    [],
  );
  t.match(
    notes.join(),
    /^No lines for chatroom\/chatroom, chatroom\/chatroom_integrity: .*without line tables.*line-tables-only/,
  );
});

test("a call counts for the roles of its cell, a clone for its role, and a role that never ran is listed", async (t) => {
  const { report } = recordCoverage(t);
  await simulate(async (scenario) => {
    // The scenario gives all roles one network seed, so without properties of their own they would be one cell.
    const own = (name) => ({ dna: { path: `${name}.dna`, clone_limit: 1, modifiers: { properties: { name } } } });
    const roleManifests = { two: own("two"), three: own("three") };
    const alice = await scenario.addPlayerWithApp(probeApp({ roles: ["one", "twin", "two", "three"], roleManifests }));
    const { clone_id } = await alice.appWs.createCloneCell({ role_name: "two", modifiers: { network_seed: "other" } });
    for (const role_name of ["one", "two", clone_id])
      await alice.appWs.callZome({ role_name, zome_name: "probe", fn_name: "run", payload: 1 });
  });
  const runs = report().functions.filter(({ name }) => name === "run");
  t.deepEqual(
    runs.map(({ role, calls }) => [role, calls]),
    [
      ["one", 1],
      ["three", 0],
      ["twin", 1],
      ["two", 2],
    ],
  );
});

test("a coordinator that is no WASM is still installed, and is reported with its fault", async (t) => {
  const { report } = recordCoverage(t);
  const [integrity, broken] = [
    zomeManifest("integrity", "integrity"),
    zomeManifest("broken", "coordinator", "integrity"),
  ];
  const manifest = {
    manifest_version: "0",
    name: "dna",
    integrity: { zomes: [integrity] },
    coordinator: { zomes: [broken] },
  };
  const value = packBundle(manifest, {
    [integrity.path]: probeWasm("integrity"),
    [broken.path]: probeWasm("coordinator").subarray(0, 999),
  });
  await simulate((scenario) => scenario.addPlayerWithApp({ appBundleSource: { type: "bytes", value } }));
  t.match(
    report().notes[0],
    /^Nothing is known of dna\/broken. The WASM of zome broken cannot be loaded: it ends early/,
  );
});

test("every run of a search counts, also from a snapshot", async (t) => {
  const prepared = await Snapshot.take(async (scenario) => void (await scenario.addPlayersWithSameApp(diary, 2)));
  const { report } = recordCoverage(t);
  let runs = 0;
  await explore(
    async (scenario) => {
      runs++;
      await diary.as((await prepared.fork(scenario)).players[0]).write("one");
    },
    { runs: 5, seed: 1, progress: false },
  );
  t.true(runs >= 5);
  t.equal(callsOf(report()).write, runs);
});

test("a reach grows with new code in a stripped zome and only then, and changes no hash", async (t) => {
  const reach = new Reach();
  const [grew, endings] = [[], []];
  const play = (options) =>
    simulate(async (scenario) => {
      const players = await scenario.addPlayersWithSameApp(chat.chatroom, 2);
      const room = await chat.openRoom(players, dhtSync);
      for (const text of ["a", "a", "a", " ", " "]) {
        const before = reach.size;
        await chat.getNicknameOwners(players[0], text.trim()).catch(() => {});
        grew.push(reach.size > before);
      }
      endings.push([room, await chat.send(players[1], "hello", room), scenario.clock.now()]);
    }, options);
  await play();
  const { report } = recordCoverage(t);
  await play();
  await play({ hooks: { reach } });
  t.deepEqual(endings, Array(3).fill(endings[0]));
  t.deepEqual(grew.slice(10), [true, false, false, true, false]);
  t.deepEqual([callsOf(reportOf(reach, { root })).send_message, callsOf(report()).send_message], [1, 2]);
});

test("a long recording stays small and whole, and a folder that is emptied starts afresh", (t) => {
  const folder = newFolder(t);
  const hash = hashOf("wasm", Uint8Array.of(1));
  const record = (times) => {
    const recorder = recorderFor(folder, "now and then");
    recorder.met("role", "coordinator", { name: "zome", code: { hash } }, () => ({
      functions: ["f"],
      lineMap: () => ({ files: [], blockCount: 9000, sites: [] }),
    }));
    for (let left = times; left > 0; left--) {
      recorder.did({ role: "role", zome: "zome", hash, subject: "function", name: "f" });
      recorder.ran(
        hash,
        Uint32Array.from({ length: 18_000 }, (_, at) => (at % 2 ? 2 ** 31 : at / 2)),
      );
      recorder.save();
    }
    const recording = readFolder(folder);
    return [callsOf(reportOf(recording, { root })).f, recording.tally.blocks.get(hash).countOf(8999)];
  };
  t.deepEqual(record(20), [20, 20 * 2 ** 31]);
  t.true(readdirSync(folder).every((name) => statSync(join(folder, name)).size < 1.5 * 2 ** 20));
  for (const name of readdirSync(folder)) rmSync(join(folder, name));
  t.deepEqual(record(1), [1, 2 ** 31]);
  t.end();
});

test("what cannot record says so at once", (t) => {
  const { folder } = recordCoverage(t);
  t.throws(
    () => new Scenario({ backend: "holochain" }),
    /The holochain backend cannot record coverage.*FERMATA_BACKEND=processes/,
  );
  t.throws(
    () => new Scenario({ backend: "processes", hosts: ["ws://127.0.0.1:9"] }),
    /cannot record coverage on remote hosts/,
  );
  writeFileSync(join(folder, "file"), "");
  process.env.FERMATA_COVERAGE = join(folder, "file");
  t.throws(() => new Scenario(), /Cannot record coverage in .*file: .*FERMATA_COVERAGE must name a folder/);
  t.end();
});
