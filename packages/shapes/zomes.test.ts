import test from "tape";
import { z } from "zod";
import { chatroom } from "../../fixtures/chatroom/chatroom.js";
import { defineZome } from "../hdk/index.js";
import { runScenario } from "../index.js";

for (const backend of ["simulation", "processes"]) {
  test(`on ${backend}, a wrong payload is explained below Holochain's own line`, async (t) => {
    await runScenario(
      async (scenario) => {
        const alice = await scenario.addPlayerWithApp(chatroom);
        const call = (fn_name, payload) => alice.cells[0].callZome({ zome_name: "chatroom", fn_name, payload });
        const refusal = (fn, payload) => call(fn, payload).catch(({ message }) => message.split("\n"));
        const room = await call("create_room", "lobby");
        const { length } = await alice.chain();
        const author = alice.agentPubKey;

        const misspelt = await refusal("send_message", { room, author, txet: "hi" });
        t.match(misspelt[0], /^Wasm runtime error while working with Ribosome: .*Deserialize\(\[[\d, ]+\]\) }$/);
        t.equal(
          misspelt.at(-1),
          'payload.text is missing. It must be a string. Did you mean "text" in place of "txet"?',
        );
        t.equal(
          (await refusal("forge_signal", { hash: room, message: { room: author, author, text: "" } })).at(-1),
          "payload.message.room must be an ActionHash, but got an AgentPubKey.",
        );
        t.equal(
          (await refusal("create_room", { name: "a" })).at(-1),
          'payload must be a string, but got { name: "a" }.',
        );
        t.match((await refusal("sendMessage", null)).at(-1), /Did you mean send_message\?$/);
        t.equal((await alice.chain()).length, length, "the probes wrote nothing");
      },
      true,
      { backend, logLevel: "silent" },
    );
  });
}

test("a TypeScript zome names the nearest field too", async (t) => {
  const zome = defineZome({ name: "z", functions: { f: { input: z.object({ user_id: z.int() }), run: () => {} } } });
  await runScenario(
    async (scenario) => {
      const calls = zome.as(await scenario.addPlayerWithApp(zome));
      const { message } = await calls.f({ userId: 1 }).catch((error) => error);
      t.match(message, /does not fit its shape: user_id: [^]*Did you mean "user_id" in place of "userId"\?/);
    },
    true,
    { backend: "simulation" },
  );
});
