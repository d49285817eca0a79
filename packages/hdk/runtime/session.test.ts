import test from "tape";
import { runScenario } from "../../index.js";
import { defineZome } from "../index.js";

const zome = defineZome({
  name: "unruly",
  entries: { note: {} },
  functions: {
    async forget(hdk) {
      hdk.create("nay", 1);
      await hdk.create("note", 1);
    },
    shrug: (hdk, agent) => void hdk.send(agent, "anyone?").catch(() => hdk.log("Nobody.")),
    async poll(hdk) {
      for (;;) await hdk.sign(1).catch(() => {});
    },
    spin(hdk) {
      while (hdk.now() > 0);
    },
    count: async (hdk) => (await hdk.query({ type: "note" })).length,
  },
});

const outcome = (call) => call.then(String, ({ message }) => message);
const withCalls = (name, body) =>
  test(name, (t) =>
    runScenario(
      async (scenario) => {
        const [alice, bob] = await scenario.addPlayersWithSameApp(zome, 2);
        await body(t, zome.as(alice), bob);
      },
      true,
      { backend: "simulation", seed: 1, zomeLimits: { hostCalls: 100 } },
    ),
  );

withCalls("a request that fails unseen fails the call, and one that is caught does not", async (t, calls, bob) => {
  t.match(await outcome(calls.forget()), /unruly\/forget failed: .* no entry type "nay"/);
  t.equal(await calls.count(), 0);
  t.equal(await outcome(calls.shrug(bob.agentPubKey)), "null");
});

withCalls("an endless loop that uses its hdk fails its own call", async (t, calls) => {
  t.match(
    await outcome(calls.poll()),
    /unruly\/poll failed: .* more than 100 host calls in one call, the last to sign/,
  );
  t.match(await outcome(calls.spin()), /the last to sys_time.*zomeLimits/s);
  t.equal(await calls.count(), 0, "the conductor lives on");
});
