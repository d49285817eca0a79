import test from "tape";
import * as chat from "../../../fixtures/chatroom/chatroom.js";
import { dhtSync, runScenario } from "../../index.js";
import { eventLines, firstDifference, Names, parseTrace, runOf, traceOf } from "../index.js";

async function logOf(act, seed = 1) {
  let log;
  const body = async (scenario) => {
    const [alice, bob] = await scenario.addPlayersWithSameApp(chat.chatroom, 2);
    const room = await chat.openRoom([alice, bob], dhtSync);
    await act({ network: scenario.network, alice, bob, room, sync: () => dhtSync([alice, bob], chat.dnaOf(alice)) });
    log = scenario.backend.log;
  };
  await runScenario(body, true, { backend: "simulation", seed, events: true });
  return log;
}

const noticesOf = async (act) => runOf(await logOf(act)).events.flatMap(({ notice }) => notice?.text ?? []);

test("a get that misses a committed record says what became of it", async (t) => {
  const missed = "bob's get missed the Note record that alice had already committed; it was";
  const after = (fault) =>
    noticesOf(async (stage) => {
      await fault(stage);
      await chat.getNote(stage.bob, await chat.writeNote(stage.alice, "hello"));
    });
  t.deepEqual(await after(({ network, bob }) => network.hold({ to: bob })), [`${missed} held by hold({ to: bob })`]);
  t.deepEqual(await after(({ network }) => network.delay({}, 500)), [`${missed} delayed by delay({}, 500)`]);
  t.deepEqual(await after(({ network, bob }) => network.partition(bob)), [`${missed} dropped by partition([bob])`]);
  t.deepEqual(await after(({ bob }) => bob.conductor.pause("integration")), [
    `${missed} validated, but not integrated yet`,
  ]);
});

test("a signal ahead of its record, and links that are missing, are marked", async (t) => {
  const notices = await noticesOf(async ({ network, alice, bob, room }) => {
    network.hold({ to: bob, kind: "data" });
    await chat.sendEagerly(alice, "hello", room);
    await chat.getRoomMessages(bob, room);
  });
  t.match(notices[0], /^the signal from alice reached bob before the Message record that it names; it was not /);
  t.match(
    notices.at(-1),
    /^bob's get_links ran without 1 link that alice had already committed on its base; it was held/,
  );
});

test("a get after syncing is no race, nor is one of a private entry", async (t) => {
  const notices = await noticesOf(async ({ alice, bob, sync }) => {
    const hashes = [await chat.writeNote(alice, "public"), await chat.saveDraft(alice, "private")];
    await sync();
    for (const hash of hashes) await chat.getNote(bob, hash);
  });
  t.deepEqual(notices, []);
});

test("hashes are named in the app's words", async (t) => {
  let message;
  const log = await logOf(async ({ alice, room }) => {
    await chat.send(alice, "hello", room);
    message = (await alice.chain()).at(-3);
  });
  const names = Names.of(log);
  t.deepEqual(
    [names.phrase(message.hash), names.phrase(message.entryHash)],
    ["the Message record", "the Message record"],
  );
  t.deepEqual([names.label(message.hash), names.label(message.author)], [`alice's Message #${message.seq}`, "alice"]);
  t.equal(names.phrase("uhCkkUnknown"), null);
});

test("a seed gives the same lines, and another text parts from them at its call", async (t) => {
  const linesOf = async (text) => eventLines(await logOf(({ alice }) => chat.writeNote(alice, text)));
  const lines = await linesOf("one");
  t.equal(firstDifference(lines, await linesOf("one")), null);
  t.match(firstDifference(lines, await linesOf("two")).second, /alice {2}calls chatroom\/write_note\("two"\)/);
});

test("an action that two conductors commit is one record", async (t) => {
  const log = await logOf(({ alice }) => chat.writeNote(alice, "once"));
  const { records } = runOf(log);
  log.record("twin", log.streams[0].entries.findLast(({ event }) => event.type === "commit").event);
  t.deepEqual(parseTrace(JSON.stringify(traceOf([runOf(log)], { title: "twins" }))).runs[0].records, records);
});
