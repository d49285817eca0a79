import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { AppWebsocket } from "@holochain/client";
import test from "tape";
import { chatroomPath, dnaOf, getNote, writeNote } from "../../fixtures/chatroom/chatroom.js";
import { useEnv } from "../../fixtures/env.js";
import { posts } from "../../scenarios/apps/posts.js";
import { dhtSync, runScenario } from "../index.js";

function onHosts(t, hosts, body) {
  const cache = mkdtempSync(join(tmpdir(), "fermata-hosts-test-"));
  t.teardown(() => rmSync(cache, { recursive: true }));
  useEnv(t, { XDG_CACHE_HOME: cache });
  return runScenario(body, true, { hosts, hostTimeoutMs: Infinity });
}

test("players are placed by name, and their APIs are on this machine's loopback", (t) =>
  onHosts(t, ["east=local", "west=local"], async (scenario) => {
    t.deepEqual(scenario.hosts, ["east", "west"]);
    const appBundleSource = { type: "bytes", value: readFileSync(chatroomPath) };
    const players = await scenario.addPlayersWithApps([{ appBundleSource, host: "west" }, { appBundleSource }]);
    const [alice, bob] = players;
    t.deepEqual([alice.host, bob.conductor.host], ["west", "east"]);
    const note = await writeNote(alice, "hello");
    await dhtSync(players, dnaOf(alice));
    t.equal(await getNote(bob, note), "hello", "a bundle may be given as bytes");

    const port = await alice.conductor.attachAppInterface({ allowed_origins: "my-ui" });
    const { token } = await alice.conductor.adminWs().issueAppAuthenticationToken({ installed_app_id: alice.appId });
    const connect = (origin) =>
      AppWebsocket.connect({ url: new URL(`ws://127.0.0.1:${port}`), token, wsClientOptions: { origin } });
    t.match(await connect("another").catch(String), /400/, "origins are still checked");
    t.deepEqual((await connect("my-ui")).myPubKey, alice.agentPubKey, "a client of the user's own connects");

    const update = (value) =>
      alice.conductor
        .adminWs()
        .updateCoordinators({ cell_id: alice.cells[0].cell_id, source: { type: "path", value } });
    t.match(await update("no-such.coordinators").catch(String), /There is no file at/, "paths are this machine's");
    t.throws(() => alice.conductor.getTmpDirectory(), /alice's files are on host west/);
    t.equal(alice.conductor.pid, undefined);
    t.match(await scenario.addConductor({}, "eve", "north").catch(String), /no host 'north'.*east, west/);
  }));

test("a TypeScript zome is sent to its host", (t) =>
  onHosts(t, ["local"], async (scenario) => {
    const alice = await scenario.addPlayerWithApp(posts);
    await posts.as(alice).create_post("hello");
    await alice.conductor.shutDown();
    await alice.conductor.startUp();
    t.match(await posts.as(alice).create_post("hello").then(String, String), /has posted that before/);
  }));

test("a host that cannot write its files says so", async (t) => {
  const failure = await onHosts(t, ["local"], (scenario) => {
    const missing = join(process.env.XDG_CACHE_HOME, "missing");
    useEnv(t, { TMPDIR: missing, TEMP: missing });
    return scenario.addConductor();
  }).catch(String);
  t.match(
    failure,
    /Cannot use host local\. .*\nIt cannot write to .*missing: ENOENT.* Make room, or set TMPDIR there\.$/,
  );
});

test("another backend refuses the option", async (t) => {
  const failure = await runScenario(() => {}, true, { hosts: ["local"], backend: "simulation" }).catch(String);
  t.match(failure, /simulation backend cannot run conductors on other hosts/);
});
