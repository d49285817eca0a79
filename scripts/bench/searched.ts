// What `searching.ts` explores: three players, seven calls and two syncs, with their set-up.
import * as chat from "../../fixtures/chatroom/chatroom.js";
import type * as Fermata from "../../packages/index.js";

const { dhtSync } = (await import(process.env.BENCH_MODULE!)) as typeof Fermata;

export default async function (scenario: Fermata.Scenario): Promise<void> {
  const players = await scenario.addPlayersWithSameApp(chat.chatroom, 3);
  const [alice, bob, carol] = players;
  const room = await chat.createRoom(alice, "lobby");
  await dhtSync(players, chat.dnaOf(alice));
  await chat.joinRoom(bob, room);
  await chat.joinRoom(carol, room);
  await chat.send(alice, "hello", room);
  await chat.send(bob, "hello to you", room);
  await dhtSync(players, chat.dnaOf(alice));
  await chat.getRoomMessages(carol, room);
  await chat.getMembers(alice, room);
}
