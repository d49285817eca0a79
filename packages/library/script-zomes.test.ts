import test from "tape";
import { chatroomDnaPath } from "../../fixtures/chatroom/chatroom.js";
import { zome as runsScenario } from "../../fixtures/typescript/runs-scenario.js";
import { first, second, toolbox, twin } from "../../fixtures/typescript/toolbox.js";
import { defineApp, defineDna, defineZome, toBase64 } from "../hdk/index.js";
import { runScenario } from "../index.js";
import { codecFor } from "../protocol/index.js";
import { readApp } from "./apps.js";

const refusal = (call) =>
  call.then(
    () => "it succeeded",
    ({ message }) => message,
  );
const on = (backend, name, body) => test(name, (t) => runScenario((scenario) => body(t, scenario), true, { backend }));
const hashOf = ({ appBundleSource }) => codecFor("0.6").hashDna(readApp(appBundleSource).roles[0].dna);

test("a DNA's hash comes from names, types and modifiers alone", (t) => {
  const dna = (zome = {}, rest = {}) =>
    hashOf(defineDna({ name: "d", zomes: [defineZome({ name: "z", entries: { a: {} }, ...zome })], ...rest }));
  t.equal(dna(), "uhC0kWtOFUfZ_X5Bis1p3ssGcu0WTEBI7qXaRGHXnbz3ldeYxbmTX");
  t.equal(
    dna({ module: import.meta.url, entries: { a: { validate: () => false } }, functions: { f: () => 1 } }),
    dna(),
  );
  const zomes = [
    { name: "y" },
    { entries: { b: {} } },
    { entries: { a: { visibility: "private" } } },
    { links: { l: {} } },
  ];
  const others = [
    ...zomes.map((zome) => dna(zome)),
    ...[{ name: "e" }, { networkSeed: "s" }, { properties: 1 }].map((rest) => dna({}, rest)),
  ];
  t.equal(new Set([dna(), ...others]).size, 8);
  t.end();
});

const inlineTwins = ["first", "second"].map((answer) =>
  defineZome({ name: "twin", functions: { which: () => answer } }),
);
for (const [backend, twins] of [
  ["simulation", inlineTwins],
  ["processes", [first, second]],
]) {
  on(backend, `${backend}: twins share a hash, and each runs its own code`, async (t, scenario) => {
    const players = await scenario.addPlayersWithApps(twins);
    t.equal(new Set(players.map(({ cells }) => toBase64(cells[0].cell_id[0]))).size, 1);
    t.deepEqual(await Promise.all(players.map((player) => first.as(player).which())), ["first", "second"]);
    const beside = players[0].conductor.installApp({ ...twins[1], options: { networkSeed: scenario.networkSeed } });
    t.match(await refusal(beside), /already runs another definition of the DNA twin/);
  });
}

on("processes", "what a process cannot load is refused, with the way out", async (t, scenario) => {
  t.match(
    await refusal(scenario.addPlayerWithApp(inlineTwins[0])),
    /twin is defined inline.*import\.meta\.url.*"simulation"/,
  );
  const here = defineZome({ name: "here", module: import.meta.url });
  t.match(await refusal(scenario.addPlayerWithApp(here)), /would run again\. Move the zome to a module of its own/);
  t.equal(scenario.conductors.length, 0, "both before any conductor starts");
  t.match(await refusal(scenario.addPlayerWithApp(twin("third"))), /does not define this zome twin/);
  t.match(await refusal(scenario.addPlayerWithApp(runsScenario)), /A zome's module cannot run scenarios/);
});

on("simulation", "an app's roles may be zomes, DNAs and built DNAs, and be cloned", async (t, scenario) => {
  const roles = { a: first, b: { dna: defineDna({ name: "b", zomes: [second] }), cloneLimit: 1 }, c: chatroomDnaPath };
  const alice = await scenario.addPlayerWithApp(defineApp({ name: "three", roles }));
  t.deepEqual([await first.as(alice, "a").which(), await second.as(alice, "b").which()], ["first", "second"]);
  t.equal(await alice.namedCells.get("c").callZome({ zome_name: "chatroom", fn_name: "noop" }), null);
  t.throws(() => first.as(alice), /has 3 cells.*its roles are: a, b, c/);
  const { clone_id } = await alice.appWs.createCloneCell({ role_name: "b", modifiers: { network_seed: "other" } });
  t.equal(await alice.appWs.callZome({ role_name: clone_id, zome_name: "twin", fn_name: "which" }), "second");

  const clash = defineDna({ name: "clash", wasm: chatroomDnaPath, zomes: [defineZome({ name: "chatroom" })] });
  t.match(await refusal(scenario.addPlayerWithApp(clash)), /already has a WASM zome named chatroom/);
});

test("a zome that loops does not outlive its scenario", async (t) => {
  let pid;
  const body = async (scenario) => {
    const alice = await scenario.addPlayerWithApp(toolbox);
    await toolbox.as(alice).guarded();
    pid = alice.conductor.node.pid;
    t.match(await refusal(alice.cells[0].callZome({ zome_name: "toolbox", fn_name: "loop" }, 300)), /timed out/i);
    await alice.signals.next(({ payload }) => payload === "looping");
  };
  await runScenario(body, true, { backend: "processes", logLevel: "silent" });
  t.throws(() => process.kill(pid, 0), /ESRCH/);
});
