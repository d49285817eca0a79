import fc from "fast-check";
import test from "tape";
import {
  chatroom,
  dnaOf,
  editMessage,
  getRoomMessages,
  openRoom,
  send,
  writeNoteAndPing,
  deleteMessage,
  leaveRoom,
} from "../../../../fixtures/chatroom/chatroom.js";
import { dhtSync, runScenario } from "../../../index.js";
import { LENGTH_BYTES, toFrame } from "../frames.js";
import { readMessage } from "./message-shape.js";

const bodyOf = (value) => toFrame(value).subarray(LENGTH_BYTES);
const CLEAR = /^message\S* (must|has) |msgpack/;

function pathsIn(value, path = []) {
  const hasParts = typeof value === "object" && value !== null && !ArrayBuffer.isView(value);
  return [path, ...(hasParts ? Object.entries(value).flatMap(([key, part]) => pathsIn(part, [...path, key])) : [])];
}

function replaced(value, [key, ...rest], part) {
  if (key === undefined) return part;
  return Object.assign(Array.isArray(value) ? [...value] : { ...value }, { [key]: replaced(value[key], rest, part) });
}

/** Real traffic, and what bob has yet to see of it. */
async function traffic(scenario) {
  const players = await scenario.addPlayersWithSameApp(chatroom, 2);
  const [alice, bob] = players;
  const carol = await scenario.addPlayerWithApp({ ...chatroom, options: { networkConfig: { targetArcFactor: 0 } } });
  const room = await openRoom(players, dhtSync);
  await writeNoteAndPing(alice, "ping", bob.agentPubKey);
  const held = scenario.network.hold({ to: bob, kind: "data", from: alice });
  const hash = await send(alice, "hello");
  await editMessage(alice, hash, "hello again");
  await getRoomMessages(carol, room);
  await deleteMessage(alice, hash);
  await leaveRoom(alice, room);
  await held.waitFor();
  const sent = scenario.backend.log.streams[0].entries.flatMap(({ event }) =>
    event.outcome === "sent" ? [event.message] : [],
  );
  return { alice, bob, held, messages: sent.filter(({ to }) => to === "bob" || to === "carol") };
}

test("a damaged message is refused by name, or does its conductor no harm", (t) =>
  runScenario(
    async (scenario) => {
      const { alice, bob, held, messages } = await traffic(scenario);
      t.ok(new Set(messages.map(({ body }) => body.type)).size >= 6, "there are many kinds");
      t.deepEqual(messages.map(bodyOf).map(readMessage), messages, "the sound ones pass");

      const junk = fc.oneof(
        fc.constantFrom(undefined, -1, 0.5, 2 ** 53, NaN, `uhC${"A".repeat(50)}`),
        fc.uint8Array(),
        fc.jsonValue({ maxDepth: 1 }),
      );
      const damaged = fc.constantFrom(...messages).chain((message) => {
        const whole = bodyOf(message);
        const flip = ([at, byte]) => whole.map((old, index) => (index === at ? byte : old));
        return fc.oneof(
          fc
            .tuple(fc.constantFrom(...pathsIn(message)), junk)
            .map(([path, part]) => bodyOf(replaced(message, path, part))),
          fc.tuple(fc.nat(whole.length - 1), fc.nat(255)).map(flip),
        );
      });
      let passed = 0;
      const property = fc.property(damaged, (frame) => {
        let message;
        try {
          message = readMessage(frame);
        } catch (error) {
          return CLEAR.test(error.message);
        }
        passed++;
        bob.conductor.node.conductor.receive(message);
      });
      fc.assert(property, { seed: 1, numRuns: 2000 });
      t.ok(passed > 100 && passed < 1900, "some are refused, and some reach the conductor");

      await held.release();
      await writeNoteAndPing(alice, "still there", bob.agentPubKey);
      await dhtSync([alice, bob], dnaOf(alice));
    },
    true,
    { backend: "simulation", seed: 1, events: true },
  ));
