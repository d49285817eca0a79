import { readFileSync } from "node:fs";
import test from "tape";
import { chatroom, chatroomPath, dnaOf, noop } from "../../fixtures/chatroom/chatroom.js";
import { dhtSync, runScenario } from "../index.js";

const errorOf = (promise) =>
  promise.then(
    () => new Error("it succeeded"),
    (error) => error,
  );
const messageOf = async (promise) => (await errorOf(promise)).message;

test("a bad bundle fails with its cause, and the scenario goes on", (t) =>
  runScenario(async (scenario) => {
    const install = (type, value) => messageOf(scenario.addPlayerWithApp({ appBundleSource: { type, value } }));
    t.match(await install("path", "no such.happ"), /There is no file at .*no such\.happ/);
    t.match(await install("path", "fixtures"), /is a folder/);
    t.match(await install("path", "LICENSE"), /Cannot read .*LICENSE/);
    t.match(await install("bytes", readFileSync(chatroomPath).subarray(0, 5000)), /truncated|cut short/);
    t.match(await messageOf(scenario.addPlayerWithApp(chatroomPath)), /An app is given as \{ appBundleSource/);
    t.match(await messageOf(scenario.addPlayersWithSameApp(chatroom)), /number of players .* undefined/);
    await noop(await scenario.addPlayerWithApp(chatroom));
  }));

test("a bad call fails with its cause, and the caller's line", (t) =>
  runScenario(async (scenario) => {
    const alice = await scenario.addPlayerWithApp(chatroom);
    const call = (request) => alice.cells[0].callZome({ zome_name: "chatroom", fn_name: "noop", ...request });
    t.match(await messageOf(call({ zome_name: "chat" })), /not found.*chat/s);
    t.match(await messageOf(call({ fn_name: "nope" })), /doesn't exist: Zome: chatroom Fn nope/);
    const error = await errorOf(call({ fn_name: "write_note", payload: { wrong: "shape" } }));
    for (const part of [/write_note/, /chatroom/, /wrong.*shape/]) t.match(error.message, part);
    t.match(error.stack, /bad-input\.test\.ts/);
    const other = (target) => messageOf(alice.appWs.callZome({ zome_name: "chatroom", fn_name: "noop", ...target }));
    t.match(await other({ role_name: "chat" }), /role_name chat\nThe app's roles are: chatroom/);
    t.match(await other({ cell_id: dnaOf(alice) }), /`cell_id` must be a DNA hash and an agent key/);
  }));

test("dhtSync refuses at once what can never sync", (t) =>
  runScenario(async (scenario) => {
    const [alice, bob] = await scenario.addPlayersWithApps([
      chatroom,
      { ...chatroom, options: { networkSeed: "other" } },
    ]);
    t.match(await messageOf(dhtSync(alice, dnaOf(alice))), /must be an array of players/);
    t.match(await messageOf(dhtSync([alice], alice.cells[0].cell_id)), /Expected a DNA hash/);
    t.match(await messageOf(dhtSync([alice], alice.agentPubKey)), /Expected a DNA hash/);
    t.match(
      await messageOf(dhtSync([alice, bob], dnaOf(alice))),
      /bob has no running cell of the DNA.*same network seed/s,
    );
    await bob.conductor.shutDown();
    t.match(await messageOf(dhtSync([bob], dnaOf(bob))), /bob's conductor is down/);
    await dhtSync([alice], dnaOf(alice), { timeout: 1000 });
  }));

test("whatever a scenario throws reaches the runner as a readable error", async (t) => {
  t.equal(await messageOf(runScenario(() => Promise.reject({ type: "odd" }))), "The scenario threw { type: 'odd' }");
  const own = new RangeError("mine");
  t.equal(await errorOf(runScenario(() => Promise.reject(own))), own);
  t.match(await messageOf(runScenario(() => {}, { seed: 1 })), /third argument/);
});
