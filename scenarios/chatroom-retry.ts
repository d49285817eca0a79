// The fix for the race in chatroom-race.ts: ask again, with a doubling delay.
import { dhtSync, pause, runScenario } from "fermata-holochain";
import test from "tape";
import { chatroom, getMessage, isNewMessage, openRoom, send } from "../fixtures/chatroom/chatroom.js";

const RETRIES = 5;
const FIRST_DELAY_MS = 20;

/** What the app's own client would do. */
async function withRetries<Found>(ask: () => Promise<Found | null>): Promise<Found | null> {
  let found = await ask();
  for (let retry = 0; found === null && retry < RETRIES; retry++) {
    await pause(FIRST_DELAY_MS * 2 ** retry);
    found = await ask();
  }
  return found;
}

test("asking again gets a message that arrives late", (t) =>
  runScenario(async (scenario) => {
    const [alice, bob] = await scenario.addPlayersWithSameApp(chatroom, 2);
    await openRoom([alice, bob], dhtSync);
    const held = scenario.network.hold({ to: bob, kind: "data" });
    const hash = await send(alice, "hello");
    const signal = await bob.signals.next(isNewMessage);

    let tries = 0;
    const message = await withRetries(async () => {
      if (++tries === 3) {
        await held.release();
        await bob.waitFor(hash);
      }
      return getMessage(bob, signal);
    });

    t.equal(tries, 3, "bob's first two tries find nothing, and the record arrives before the third");
    t.equal(message?.text, "hello", "the third gets it");
  }));

test("asking again ends when the message never arrives", (t) =>
  runScenario(async (scenario) => {
    const [alice, bob] = await scenario.addPlayersWithSameApp(chatroom, 2);
    await openRoom([alice, bob], dhtSync);
    scenario.network.hold({ to: bob, kind: "data" });
    await send(alice, "hello");
    const signal = await bob.signals.next(isNewMessage);

    let tries = 0;
    const message = await withRetries(() => {
      tries++;
      return getMessage(bob, signal);
    });

    t.equal(message, null, "bob never gets it");
    t.equal(tries, 1 + RETRIES, "he gives up after five retries");
  }));
