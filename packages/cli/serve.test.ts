import { once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { get } from "node:https";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { execaSync } from "execa";
import test from "tape";
import { chatroom, getNote, writeNote } from "../../fixtures/chatroom/chatroom.js";
import { useEnv } from "../../fixtures/env.js";
import { startServe } from "../../fixtures/hosts/serve.js";
import { posts } from "../../scenarios/apps/posts.js";
import { Channel } from "../backends/processes/channel.js";
import { HostConnection } from "../remote/host-connection.js";
import { hostScript } from "../remote/host-script.js";
import { serveTunnel } from "../remote/serve-tunnel.js";
import { HostServer } from "../remote/host/server.js";
import { DEFAULT_CONFIG } from "../conductor/index.js";
import { runScenario, Scenario } from "../index.js";

const token = "sésame, ouvre-toi";
const failureOf = (body, hosts) =>
  runScenario(body, true, { hosts, hostTimeoutMs: Infinity }).then(() => "no failure", String);
const addOne = (scenario) => scenario.addConductor();

/** A server of the test's own, with its files in a new folder. */
async function serve(t) {
  const folder = mkdtempSync(join(tmpdir(), "fermata-serve-test-"));
  useEnv(t, { FERMATA_TOKEN: token });
  const env = { TMPDIR: folder, XDG_CACHE_HOME: join(folder, "cache") };
  const { url, child } = await startServe(["--port", "0", "--max-conductors", "2", "--max-upload-mb", "4"], env);
  t.teardown(async () => {
    child.kill();
    await child;
    rmSync(folder, { recursive: true, force: true });
  });
  return {
    url,
    child,
    folder,
    hosts: [`far=${url}`],
    health: async () => (await fetch(`${url.replace("ws", "http")}/health`)).json(),
    scenarioFolders: () => readdirSync(folder).filter((name) => name.startsWith("fermata-host-")),
  };
}

test("it needs a token, and binds to loopback", async (t) => {
  const { url } = await serve(t);
  t.match(url, /^ws:\/\/127\.0\.0\.1:/);
  t.match(await startServe(["--port", "0"], { FERMATA_TOKEN: "" }).catch(String), /Set FERMATA_TOKEN/);
});

test("scenarios are kept apart, within the limit on conductors", async (t) => {
  const { hosts, health, scenarioFolders } = await serve(t);
  const scenarios = [1, 2].map(() => new Scenario({ hosts, hostTimeoutMs: Infinity }));
  const app = { ...chatroom, options: { networkSeed: "the same" } };
  const [one, other] = await Promise.all(scenarios.map((scenario) => scenario.addPlayerWithApp(app)));
  t.equal(
    await getNote(other, await writeNote(one, "hello")),
    null,
    "though the DNA and the player's name are the same",
  );
  t.equal(scenarioFolders().length, 2);
  const { version: _version, ...counts } = await health();
  t.deepEqual(counts, { scenarios: 2, conductors: 2, maxConductors: 2 });
  t.match(await scenarios[0].addConductor().catch(String), /Host far refused it\. It is at its limit of 2 conductors/);
  await one.conductor.shutDown();
  await one.conductor.startUp();
  t.equal((await one.chain()).length, (await other.chain()).length + 1, "a restart finds room, and its store");
  t.match(await scenarios[0].installPlayerApp(one.conductor, posts).catch(String), /cannot run TypeScript zomes/);
  await Promise.all(scenarios.map((scenario) => scenario.cleanUp()));
  t.deepEqual(scenarioFolders(), []);
});

test("the server itself holds a client to its rules", async (t) => {
  const { url } = await serve(t);
  const tunnel = serveTunnel(new URL(url));
  const { input, output } = await tunnel.opened;
  const host = new Channel(input, output);
  t.equal((await host.call("greet", "elsewhere")).peerAddress, "127.0.0.1", "the client does not choose the address");
  t.match(await host.call("findCode", "../cache").catch(String), /SHA-256/);
  t.match(await host.call("constructor").catch(String), /no method/);
  await host.call("addCode", Buffer.alloc(3 * 2 ** 20, 1));
  t.match(await host.call("addCode", Buffer.alloc(3 * 2 ** 20, 2)).catch(String), /takes 4 MB .* needs 6 MB/);
  host.notify("addCode", Buffer.alloc(5 * 2 ** 20));
  t.match(await tunnel.ended, /closed|EPIPE|ECONNRESET/, "a larger message ends the connection");
});

test("a served worker takes no path and no JavaScript from its client", async (t) => {
  const { url, folder, hosts } = await serve(t);
  const connection = new HostConnection({ name: "far", url: new URL(url) }, Infinity, t.error);
  await connection.open();
  const { channel } = connection.spawn({});
  channel.service = { listening() {}, openPort: () => 1 };
  const directory = mkdtempSync(join(folder, "named-"));
  const config = { ...DEFAULT_CONFIG, node: "../alice", life: 1 };
  await channel.call("start", { config, directory, secret: "", peerUrls: [], peers: [], clockOffsetMs: 0 });
  t.deepEqual(readdirSync(directory), []);
  t.match(await channel.call("locate", "bob", `ws+unix:${directory}/socket`).catch(String), /must be ws:\/\/host:port/);
  for (const name of ["constructor.constructor", "inspect.constructor", "env.library"])
    t.match(await channel.call("control", name, []).catch(String), /no control named/);
  await connection.close();

  const withoutTheEarlyCheck = (scenario) =>
    addOne(scenario).then((conductor) => conductor.adminWs().installApp({ source: posts.appBundleSource }));
  t.match(await failureOf(withoutTheEarlyCheck, hosts), /cannot run TypeScript zomes/);
});

test("a host that is unreachable or of another version is named, and nothing starts on the others", async (t) => {
  const { hosts, health } = await serve(t);
  const closed = createServer().listen(0, "127.0.0.1");
  await once(closed, "listening");
  const gone = `gone=ws://127.0.0.1:${closed.address().port}`;
  closed.close();
  t.match(await failureOf(addOne, [...hosts, gone]), /^HostError: Cannot use host gone .*ECONNREFUSED/);
  t.equal((await health()).conductors, 0);

  const script = hostScript();
  const { digest } = script;
  script.digest = "0".repeat(64);
  t.match(await failureOf(addOne, hosts), /Cannot use host far .*another version of Fermata: \d.*build is 0{12}\./);
  script.digest = digest;
});

test("with TLS, its certificate must be trusted", async (t) => {
  const folder = mkdtempSync(join(tmpdir(), "fermata-serve-test-"));
  t.teardown(() => rmSync(folder, { recursive: true }));
  useEnv(t, { FERMATA_TOKEN: token });
  const [key, cert] = ["key.pem", "cert.pem"].map((name) => join(folder, name));
  const request = "req -x509 -newkey ed25519 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1".split(" ");
  if (execaSync("openssl", [...request, "-keyout", key, "-out", cert], { reject: false }).failed)
    return t.skip("openssl cannot make a certificate");
  const swapped = startServe(["--port", "0", "--tls-cert", key, "--tls-key", cert], {});
  t.match(await swapped.catch(String), /Cannot use .*key\.pem and .*cert\.pem for TLS: .* both as PEM/);
  const tls = { key: readFileSync(key), cert: readFileSync(cert) };
  const server = new HostServer({
    token,
    tls,
    port: 0,
    bind: "127.0.0.1",
    maxConductors: 1,
    maxUploadBytes: 1,
    version: "1",
    report() {},
  });
  t.teardown(() => server.close());
  const address = `127.0.0.1:${await server.listen()}`;
  t.match(await failureOf(addOne, [`wss://${address}`]), /self-signed certificate.*NODE_EXTRA_CA_CERTS/);
  t.match(await failureOf(addOne, [`ws://${address}`]), /Use wss:/);
  const [response] = await once(get(`https://${address}/health`, { ca: tls.cert, agent: false }), "response");
  t.equal(response.resume().statusCode, 200);
});

test("a server that is killed fails the scenario, and its workers clear up", async (t) => {
  const { child, hosts, scenarioFolders } = await serve(t);
  const killIt = async (scenario) => {
    await addOne(scenario);
    child.kill("SIGKILL");
    await new Promise(() => {});
  };
  t.match(await failureOf(killIt, hosts), /^HostError: Lost host far \(ws:.*\)\. /);
  // The workers are not this process's children, so nothing announces their end.
  for (let tries = 0; tries < 5000 && scenarioFolders().length > 0; tries++) await sleep(20);
  t.deepEqual(scenarioFolders(), []);
});
