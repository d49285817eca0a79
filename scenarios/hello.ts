// A private entry never leaves its author's chain. This is written in the Orchestrator style of Tryorama 0.3.
import { combine, Config, localOnly, Orchestrator, tapeExecutor } from "fermata-holochain";
import tape from "tape";
import { hello } from "./apps/hello.js";

const orchestrator = new Orchestrator({ middleware: combine(tapeExecutor(tape), localOnly) });
const config = Config.gen({ app: Config.dna(hello, "hello") });

orchestrator.registerScenario("only its author can read a private entry", async (s, t) => {
  const { alice, bob } = await s.players({ alice: config, bob: config }, true);
  t.deepEqual(await alice.call("app", "hello", "hello_holo", {}), { Ok: "Hello Holo" });

  const { Ok: address } = await alice.call("app", "hello", "create_person", { person: { name: "Alice" } });
  await s.consistency();

  t.deepEqual(await alice.call("app", "hello", "retrieve_person", { address }), { Ok: { name: "Alice" } });
  t.deepEqual(await bob.call("app", "hello", "retrieve_person", { address }), { Ok: null }, "bob gets no entry");
});

await orchestrator.run();
