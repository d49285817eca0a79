import test from "tape";
import { chatroomDnaPath } from "../../../fixtures/chatroom/chatroom.js";
import { toolbox } from "../../../fixtures/typescript/toolbox.js";
import { dhtSync, findDisagreements, runScenario } from "../../index.js";
import { defineDna, defineZome, toBase64 } from "../index.js";

const refusal = (call) =>
  call.then(
    () => "it succeeded",
    ({ message }) => message,
  );
const dnaOf = (player) => player.cells[0].cell_id[0];
const withProof = (bytes) => ({
  ...toolbox,
  options: { rolesSettings: { toolbox: { type: "provisioned", value: { membrane_proof: Uint8Array.from(bytes) } } } },
});

for (const backend of ["simulation", "processes"]) {
  const withPlayers = (name, body, app = toolbox) =>
    test(`${backend}: ${name}`, (t) =>
      runScenario(
        async (scenario) => {
          const players = await scenario.addPlayersWithSameApp(app, 2);
          const [a, b] = players.map((player) => toolbox.as(player));
          const sync = () => dhtSync(players, dnaOf(players[0]));
          await body(t, { scenario, alice: players[0], bob: players[1], a, b, sync });
        },
        true,
        { backend },
      ));

  withPlayers("entries and their shapes", async (t, { alice, a, b, sync }) => {
    const [note, secret, link] = [await a.write({ text: "hi" }), await a.hide("mine"), await a.link("red")];
    await sync();
    t.deepEqual((await b.get(note)).entry, { status: "Present", value: { text: "hi", stars: 0 } });
    t.deepEqual((await a.get(secret)).entry, { status: "Present", value: "mine" });
    t.deepEqual((await b.get(secret)).entry, { status: "Hidden" });
    t.deepEqual((await b.get(link)).entry, { status: "NotApplicable" });
    t.deepEqual((await a.chain_without_entries()).find(({ entryType }) => entryType === "note").entry, {
      status: "NotStored",
    });
    t.deepEqual((await b.get(note)).action.author, alice.agentPubKey);

    const entryHashOf = async (value) => (await a.get(await a.write(value))).action.entryHash;
    t.deepEqual(
      await entryHashOf({ stars: 1, text: "x" }),
      await entryHashOf({ text: "x", stars: 1 }),
      "the shape orders keys",
    );
    t.match(await refusal(a.write({ text: 7 })), /InvalidCommit.*The note entry does not fit its shape: text: /);
    t.match(await refusal(a.hide("1234")), /InvalidCommit.*Too easy/);
    t.match(await refusal(a.link("much too long")), /InvalidCommit.*Refused by tagged.validate/);
    t.match(
      await refusal(a.get_note(secret)),
      /Expected an entry of type note, but uhCkk\S+ is an entry of type secret/,
    );
    t.match(await refusal(a.get(toBase64(note))), /as bytes, got the text .* fromBase64/);
    t.deepEqual([(await a.links("re")).length, (await a.links("bl")).length], [1, 0]);
    t.equal((await b.activity(alice.agentPubKey)).status.kind, "Valid");
  });

  withPlayers("calls", async (t, { alice, a }) => {
    t.equal(await alice.cells[0].callZome({ zome_name: "toolbox", fn_name: "double", payload: 4 }), 8);
    t.match(await refusal(a.double("4")), /toolbox\/double failed: The input does not fit its shape/);
    t.deepEqual([await a.signs("this"), await a.signs("that")], [true, false]);

    const length = (await alice.chain()).length;
    t.match(await refusal(a.fail()), /^toolbox\/fail failed: Out of cheese\n.*toolbox\.ts:\d+/);
    t.equal((await alice.chain()).length, length, "a failed call writes nothing");
    t.equal(await a.forget_await(), null);
    t.equal((await alice.chain()).at(-1).entry.text, "not awaited");

    await alice.conductor.crash();
    await alice.conductor.startUp();
    t.equal((await alice.chain()).length, length + 1, "a restart loads the zome again");
  });

  withPlayers("capabilities", async (t, { alice, bob, a, b }) => {
    const ask = (fn, secret) => b.ask({ agent: alice.agentPubKey, fn, secret });
    t.deepEqual(await ask("open"), bob.agentPubKey);
    t.match(await refusal(ask("guarded")), /Unauthorized to call toolbox\/guarded: BadCapGrant/);

    const grant = await a.grant({ fn: "guarded", to: [bob.agentPubKey] });
    t.equal(await ask("guarded", grant.secret), "guarded");
    await a.revoke(grant.hash);
    t.match(await refusal(ask("guarded", grant.secret)), /Unauthorized/);
    t.match(
      await refusal(ask("guarded", (await a.grant({ fn: "guarded", to: [alice.agentPubKey] })).secret)),
      /Unauthorized/,
    );

    t.equal(await a.own(), "own");
    t.match(await refusal(a.grant({ fn: "own" })), /own cannot be granted/);
    const secret = new Uint8Array(64).fill(1);
    await alice.conductor.adminWs().grantZomeCallCapability({
      cell_id: alice.cells[0].cell_id,
      cap_grant: { tag: "all", functions: { type: "all" }, access: { type: "transferable", value: { secret } } },
    });
    t.equal(await ask("guarded", secret), "guarded");
    t.match(await refusal(ask("own", secret)), /only the agent and its own clients/, "even a grant of everything");
  });

  withPlayers("callbacks", async (t, { alice, bob, a }) => {
    await a.link("x");
    t.equal((await alice.chain()).filter(({ entry }) => entry === "from init").length, 1);
    t.ok(await alice.signals.next(({ payload }) => payload.committed?.join() === "CreateLink"));
    await a.signal(bob.agentPubKey);
    t.deepEqual((await bob.signals.next(({ payload }) => payload.text)).payload, {
      text: "ping",
      from: alice.agentPubKey,
    });
    await a.start_ticking();
    t.ok(await alice.signals.next(({ payload }) => payload.tick === 2));
  });

  withPlayers("joining", async (t, { scenario, alice }) => {
    t.match(await refusal(scenario.addPlayerWithApp(withProof([1]))), /Too short/);
    await scenario.addPlayerWithApp(withProof([0, 0]));
    const rejected = async () =>
      (await alice.ops()).find((op) => op.status === "Rejected" && op.state === "integrated");
    t.equal((await scenario.eventually(rejected)).why, "Not invited");
  });

  withPlayers("a missing dependency cannot be caught", async (t, { scenario, bob, a, b }) => {
    scenario.network.hold({ to: bob, kind: ["publish", "gossip"] });
    const note = await a.write({ text: "held" });
    t.match(await refusal(b.reply(note)), /DepMissingFromDht/);
    t.ok(await a.reply(note));
  });

  withPlayers("a cheat is no disagreement", async (t, { scenario, alice, bob, a }) => {
    await alice.dishonest.skipValidation();
    await a.write({ text: 7 });
    await scenario.eventually(async () => (await bob.warrants()).length > 0);
    t.deepEqual(await findDisagreements([alice, bob], dnaOf(alice)), []);
  });

  withPlayers(
    "beside WASM zomes",
    async (t, { alice, bob, a, b, sync }) => {
      const zome = "chatroom";
      const theirs = await a.call({ zome, fn: "write_note", input: "in Rust" });
      const ours = await a.write({ text: "in TypeScript" });
      await sync();
      t.equal(await bob.cells[0].callZome({ zome_name: zome, fn_name: "get_note", payload: theirs }), "in Rust");
      t.equal((await b.get_note(ours)).text, "in TypeScript");
      t.deepEqual([(await b.get(theirs)).entryType, (await b.get(ours)).entryType], [null, "note"]);
      t.equal((await alice.chain()).at(-1).entryType.zomeIndex, 1);
    },
    defineDna({ name: "mixed", wasm: chatroomDnaPath, zomes: [toolbox] }),
  );
}

for (const line of ["0.6", "0.7.0", "0.7.1"]) {
  test(`a seed repeats time, chance and hashes on line ${line}`, async (t) => {
    const dna = defineDna({ name: "d", zomes: [toolbox], line, properties: { limit: 3 } });
    const seen = [];
    for (const seed of [1, 1, 2]) {
      const body = async (scenario) => {
        const calls = toolbox.as(await scenario.addPlayerWithApp(dna));
        seen.push({ hash: await calls.write({ text: "x" }), ...(await calls.surroundings()) });
      };
      await runScenario(body, true, { backend: "simulation", seed });
    }
    t.deepEqual(seen[0], seen[1]);
    t.notEqual(seen[0].random, seen[2].random);
    t.deepEqual(seen[0].dna.properties, { limit: 3 });
  });
}

test("a zome's mistakes are named", (t) => {
  let kept;
  const zome = defineZome({
    name: "careless",
    entries: {
      any: {},
      odd: { validate: () => ({ valid: false }) },
      peek: { validate: (_, hdi) => hdi.host("agent_info", null) },
    },
    functions: {
      create: (hdk, type) => hdk.create(type, 1),
      map: (hdk) => hdk.create("any", { inner: new Map() }),
      promise: (hdk) => ({ hash: hdk.create("any", 1) }),
      retype: async (hdk) => hdk.update("odd", await hdk.create("any", 1), 2),
      keep: (hdk) => void (kept = hdk),
      async scribble(hdk) {
        const hash = await hdk.create("any", Uint8Array.of(1));
        (await hdk.getEntry("any", hash)).fill(9);
        return (await hdk.getEntry("any", hash))[0];
      },
    },
  });
  const body = async (scenario) => {
    const calls = zome.as(await scenario.addPlayerWithApp(zome));
    t.match(await refusal(calls.create("nay")), /no entry type "nay". It has: any, odd, peek/);
    t.match(await refusal(calls.create("odd")), /odd.validate returned a value of type object/);
    t.match(await refusal(calls.create("peek")), /agent_info cannot be called from zome function validate/);
    t.match(await refusal(calls.map()), /The any entry cannot be written as msgpack: it holds a Map/);
    t.match(await refusal(calls.promise()), /Was an await left out/);
    t.match(await refusal(calls.retype()), /Expected an entry of type odd/);
    t.equal(await calls.scribble(), 1, "what it reads is a copy");
    await calls.keep();
    t.match(await refusal(kept.create("any", 1)), /careless\/keep has returned/);
  };
  return runScenario(body, true, { backend: "simulation" });
});
