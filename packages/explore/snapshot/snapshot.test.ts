import assert from "node:assert/strict";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { isDeepStrictEqual } from "node:util";
import fc from "fast-check";
import test from "tape";
import { chatroom, dnaOf, getMessage, getRoomMessages, openRoom, send } from "../../../fixtures/chatroom/chatroom.js";
import { defineZome } from "../../hdk/index.js";
import { dhtSync, explore, runScenario, Snapshot, SnapshotError } from "../../index.js";
import { pack } from "../../protocol/index.js";
import { readValue } from "./value.js";

const simulated = { backend: "simulation" };
const samplePath = new URL("../../../fixtures/formats/snapshot-1.fermata", import.meta.url);
const failureOf = (running) =>
  running.then(
    () => undefined,
    (error) => error,
  );
const folder = await mkdtemp(join(tmpdir(), "fermata-test-"));

// The sample is of a zome in TypeScript, whose hash does not change when the WASM fixtures are built again.
const diary = (entries = { day: {} }) =>
  defineZome({
    name: "diary",
    entries,
    functions: { write: (hdk, text) => hdk.create("day", text), read: (hdk, hash) => hdk.getEntry("day", hash) },
  });

const prepared = await Snapshot.take(async (scenario) => {
  const players = await scenario.addPlayersWithSameApp(chatroom, 2);
  const room = await openRoom(players, dhtSync);
  await send(players[0], "welcome", room);
  return { room };
});

test.onFinish(() => rm(folder, { recursive: true }));

async function textsAfterSending(snapshot, text) {
  let texts;
  await runScenario(
    async (scenario) => {
      const { players, value } = await snapshot.fork(scenario);
      await send(players[1], text, value.room);
      await dhtSync(players, dnaOf(players[0]));
      texts = (await getRoomMessages(players[0], value.room)).map(({ message }) => message.text);
    },
    true,
    simulated,
  );
  return texts;
}

test("forks start from the same network and do not see each other", async (t) => {
  const forks = await Promise.all(["one", "two"].map((text) => textsAfterSending(prepared, text)));
  t.deepEqual(forks, [
    ["welcome", "one"],
    ["welcome", "two"],
  ]);
});

test("each explored run can fork it", async (t) => {
  const body = async (scenario) => {
    const { players, value } = await prepared.fork(scenario);
    assert.ok(await getMessage(players[1], await send(players[0], "hello", value.room)));
  };
  t.equal((await failureOf(explore(body, { seed: 1, progress: false }))).deviations.length, 1);
});

test("a saved snapshot loads with its app, and with no other", async (t) => {
  const path = join(folder, "room é.fermata");
  await prepared.save(pathToFileURL(path).href);
  t.deepEqual(await textsAfterSending(await Snapshot.load(path, chatroom), "again"), ["welcome", "again"]);
  t.match(
    (await failureOf(Snapshot.load(path, diary()))).message,
    /another bundle: it has the DNA "chatroom", and this app has "diary"/,
  );
  t.match(
    (await failureOf(Snapshot.load(samplePath, diary({ day: {}, night: {} })))).message,
    /the zome "diary_integrity" of the DNA "diary" has changed/,
  );
});

test("a snapshot of format 1 still opens whole", async (t) => {
  const app = diary();
  const snapshot = await Snapshot.load(samplePath, app);
  await runScenario(
    async (scenario) => {
      const { players, value } = await snapshot.fork(scenario);
      t.deepEqual(
        players.map(({ name }) => name),
        ["alice", "bob"],
      );
      t.equal(await app.as(players[1]).read(value.monday), "rain");
      const { length } = await players[0].chain();
      await app.as(players[0]).read(value.monday);
      t.equal((await players[0].chain()).length, length, "a player who had called before needs no new grant");
      const tuesday = await app.as(players[0]).write("sun");
      await dhtSync(players, dnaOf(players[0]));
      t.equal(await app.as(players[1]).read(tuesday), "sun");
    },
    true,
    simulated,
  );
});

test("a damaged file gets the reason", async (t) => {
  const [bytes, path] = [await readFile(samplePath), join(folder, "damaged")];
  const load = async (content) => (await writeFile(path, content), failureOf(Snapshot.load(path, diary())));
  t.match((await load("hello")).message, /is not a Fermata snapshot/);
  t.match((await load(bytes.subarray(0, 500))).message, /cut short or damaged/);
  t.match((await load(Buffer.from(bytes.toString("latin1").replace(" 1 ", " 9 "), "latin1"))).message, /has format 9/);
  const flipped = fc.nat(bytes.length - 1).map((at) => bytes.map((byte, index) => (index === at ? byte ^ 0x10 : byte)));
  const isRefused = async (content) => (await load(content)) instanceof SnapshotError;
  t.notOk((await fc.check(fc.asyncProperty(flipped, isRefused), { seed: 1, numRuns: 50 })).failed);
});

test("misuse gets the fix", async (t) => {
  t.match(
    (await failureOf(runScenario((scenario) => prepared.fork(scenario), true, { backend: "processes" }))).message,
    /simulation/,
  );
  const late = async (scenario) => (await scenario.addConductor(), prepared.fork(scenario));
  t.match((await failureOf(runScenario(late, true, simulated))).message, /before adding any other conductor/);
  t.match(
    (await failureOf(Snapshot.take((scenario) => scenario.addPlayerWithApp(chatroom)))).message,
    /only plain data/,
  );
});

test("what the set-up returns comes back as it was, also from a file, or is refused with its place", async (t) => {
  const value = {
    kinds: [new Map([[1n, new Set([-0, NaN])]]), new Date(5), undefined, 2n ** 64n, "😀".slice(1)],
    bytes: [Buffer.from("pooled"), Uint8Array.of(1, 2, 3).subarray(1), Buffer.alloc(0), Float32Array.of(1.5)],
    missing: undefined,
  };
  const folder = await mkdtemp(join(tmpdir(), "fermata-snapshot-"));
  t.teardown(() => rm(folder, { recursive: true }));
  await (await Snapshot.take(async () => value)).save(join(folder, "value"));
  const loaded = await Snapshot.load(join(folder, "value"), []);
  const check = async (scenario) => t.ok(isDeepStrictEqual((await loaded.fork(scenario)).value, value));
  await runScenario(check, true, { backend: "simulation" });
  const refusal = await Snapshot.take(async () => ({ list: [new (class Room {})()] })).catch(String);
  t.match(refusal, /only plain data, such as hashes, and value\.list\[0\] is not/);
  t.deepEqual(readValue(pack({ from: "an older file" })), { from: "an older file" });
});
