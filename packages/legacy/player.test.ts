import { chatroomDnaPath } from "../../fixtures/chatroom/chatroom.js";
import { crud } from "../../scenarios/apps/crud.js";
import { defineDna } from "../hdk/index.js";
import { Config, Orchestrator } from "./index.js";

const network = { type: "sim2h", sim2h_url: "wss://sim2h.invalid:9000" };
const config = Config.gen(
  { chat: Config.dna(chatroomDnaPath, "chatroom"), crud: Config.dna(defineDna({ name: "dna", zomes: [crud] })) },
  { network, logger: Config.logger(false) },
);
const light = Config.gen({ app: Config.dna(crud) });
const failure = (promise) => promise.then(() => "no error", String);

const orchestrator = new Orchestrator();
const { registerScenario } = orchestrator;

registerScenario("a call gives Ok or Err", async (s, t) => {
  const { alice, bob } = await s.players({ alice: config, bob: config }, true);
  const { Ok: hash } = await alice.call("chat", "chatroom", "write_note", "hello");
  await s.consistency();
  t.deepEqual(await bob.instance("chat").call("chatroom", "get_note", hash), { Ok: "hello" });
  t.deepEqual(await bob.call("chat", "chatroom", "get_all_rooms", {}), { Ok: [] }, "{} stands for no arguments");
  t.deepEqual(await bob.call("chat", "chatroom", "get_all_rooms"), { Ok: [] });

  for (const [instance, zome] of [
    ["chat", "chatroom"],
    ["crud", "crud"],
  ]) {
    const Internal = `Zome function 'x' not found in Zome '${zome}'`;
    t.deepEqual(await alice.call(instance, zome, "x", {}), { Err: { Internal } });
  }
  t.match((await alice.call("crud", "crud", "create", "")).Err.Internal, /There must be some content/);
  t.match((await alice.call("crud", "y", "x", {})).Err.Internal, /Zome 'y' not found/);
  const own = await alice.call("chat", "chatroom", "edit_message", { original: hash.with(10, ~hash[10]), text: "x" });
  t.deepEqual(own, { Err: { Internal: "No such message" } }, "a zome's own text stands alone");
  t.match((await alice.call("chat", "chatroom", "write_note", {})).Err.Internal, /Deserialize/);
  t.match(await failure(alice.call("none", "crud", "read", {})), /instance identifier invalid.*only: chat, crud/);

  t.notDeepEqual(alice.info("chat").agentAddress, alice.info("crud").agentAddress, "each instance has an agent");
  t.deepEqual(alice.info("chat").dnaAddress, bob.info("chat").dnaAddress);
});

registerScenario("players wait for spawn, and come back from kill with their data", async (s, t) => {
  const { alice, bob } = await s.players({ alice: light, bob: light });
  t.match(await failure(alice.call("app", "crud", "create", "x")), /no conductor is running/);
  t.equal(await alice.kill(), false);

  await Promise.all([alice.spawn(), alice.spawn()]);
  const { agentAddress } = alice.instance("app");
  const { Ok: hash } = await alice.call("app", "crud", "create", "kept");
  for (const signal of [undefined, "SIGKILL"]) {
    t.equal(await alice.kill(signal), true);
    t.match(await failure(alice.call("app", "crud", "read", hash)), /no conductor is running/);
    await s.consistency();
    await alice.spawn();
    t.deepEqual(await alice.call("app", "crud", "read", hash), { Ok: "kept" });
  }
  t.deepEqual(alice.instance("app").agentAddress, agentAddress);

  await bob.spawn();
  await s.consistency();
  await alice.kill();
  t.deepEqual(await bob.call("app", "crud", "read", hash), { Ok: "kept" }, "a late joiner has caught up");
});

registerScenario("configs may be functions, lists and plain objects", async (s, t) => {
  const names = [];
  const listed = Config.gen(({ playerName }) => {
    names.push(playerName);
    return ["one", "two"].map((uuid) => ({ id: uuid, agent: { id: "me" }, dna: Config.dna(crud, "crud", { uuid }) }));
  });
  const [first, second] = await s.players([listed, { instances: { app: crud } }], true);
  const [one, two] = first.instances();
  t.deepEqual([names, second.name, one.agentAddress], [["0"], "1", two.agentAddress]);
  t.notDeepEqual(one.dnaAddress, two.dnaAddress);
});

registerScenario("a verbose logger tells of each call", async (s, t) => {
  const written = t.capture(console, "error");
  const loud = Config.gen({ app: Config.dna(crud) }, { logger: Config.logger(true) });
  const { alice } = await s.players({ alice: loud, bob: light }, true);
  await alice.call("app", "crud", "signal_loopback", 1);
  t.deepEqual(
    written().map(({ args }) => args[0]),
    ["alice: spawned", "alice: app/crud/signal_loopback gave { Ok: null }"],
  );
});

registerScenario("what cannot run is refused, saying why", async (s, t) => {
  t.throws(() => Config.dna("dist/app.dna.json", "app"), /\.dna\.json is a DNA of holochain-rust.*no longer exist/);
  t.throws(() => Config.dna("https://example.invalid/app.dna"), /downloads nothing/);
  t.throws(() => Config.gen({ app: 5 }), /A DNA is the path of a \.dna file/);
  t.throws(() => Config.bridge("handle", "a", "b"), /no longer has bridges/);
  t.match(await failure(s.players({ alice: Config.dna(crud) })), /takes \{ alice: Config\.gen.*for 'alice'/);
  t.match(await failure(s.players({ a: { bob: light }, b: { bob: light } })), /Two players are named 'bob'/);
  t.match(await failure(s.players({ alice: Config.gen({ app: "none.dna" }) }, true)), /There is no file at/);
});

await orchestrator.run();
