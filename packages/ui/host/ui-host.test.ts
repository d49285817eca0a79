import { once } from "node:events";
import { createServer } from "node:http";
import { networkInterfaces } from "node:os";
import { gzipSync } from "node:zlib";
import { AppWebsocket } from "@holochain/client";
import { decode, encode } from "@msgpack/msgpack";
import test from "tape";
import { WebSocket, WebSocketServer } from "ws";
import { chatroom, dnaOf } from "../../../fixtures/chatroom/chatroom.js";
import { get, opens } from "../../../fixtures/http.js";
import { dhtSync, runScenario, Scenario } from "../../index.js";
import { LINK_PATH } from "../launcher/link.js";

const NO_BROWSER = { goto: async () => {} };
const hasIpv6 = Object.values(networkInterfaces()).some((list) => list.some(({ address }) => address === "::1"));

/** Does what the script in a page does, with the settings that the page was given. */
async function pageAt(url) {
  const { port, token, secret } = JSON.parse(/\((\{"port".*?\})\)<\/script>/.exec((await get(url, "/app/")).text)[1]);
  const [origin, socketUrl] = [new URL(url).origin, `ws://localhost:${port}`];
  const link = new WebSocket(socketUrl + LINK_PATH, secret, { origin });
  await once(link, "open");
  let answer;
  link.on("message", (frame, isBinary) => (isBinary ? answer(decode(frame)) : link.send(String(frame))));
  const sign = (call) => {
    link.send(encode({ id: 1, call: { ...call, payload: encode(call.payload) } }));
    return new Promise((resolve) => (answer = resolve));
  };
  const callZomeTransform = { input: async (call) => (await sign(call)).signed, output: decode };
  const connect = (given) =>
    AppWebsocket.connect({ url: new URL(socketUrl), token: given, wsClientOptions: { origin }, callZomeTransform });
  const app = await connect(token);
  const call = (fn_name, payload = null, role_name = "chatroom") =>
    app.callZome({ role_name, zome_name: "chatroom", fn_name, payload });
  return { url, origin, socketUrl, token, secret, sign, connect, app, call };
}

/** As awkward as real ones are: on one loopback only, compressing unasked, and open to every origin. */
async function startDevServer(t) {
  const server = createServer(({ url, headers }, response) => {
    if (url === "/moved") return response.writeHead(302, { location: `http://${headers.host}/app/` }).end();
    if (url === "/headers") return response.setHeader("set-cookie", "b=2; Path=/").end(JSON.stringify(headers));
    const open = { "access-control-allow-origin": "*", "x-frame-options": "DENY" };
    response.writeHead(200, { "content-type": "text/html", "content-encoding": "gzip", ...open });
    response.end(gzipSync("<!doctype html><h1>Chat</h1>"));
  });
  new WebSocketServer({ server }).on("connection", (socket, { headers }) => socket.send(headers.origin));
  await once(server.listen(0, hasIpv6 ? "::1" : "127.0.0.1"), "listening");
  t.teardown(() => server.close());
  return { server, origin: `http://localhost:${server.address().port}` };
}

test("a player's UI host", async (t) => {
  const scenario = new Scenario({ backend: "processes", events: true });
  t.teardown(() => scenario.cleanUp());
  const dev = await startDevServer(t);
  const [alice, bob] = await scenario.addPlayersWithSameApp(chatroom, 2);
  const open = async (player) => pageAt(await player.openUi(NO_BROWSER, `${dev.origin}/app/`));
  const [page, other] = [await open(alice), await open(bob)];
  const noop = { cell_id: alice.cells[0].cell_id, zome_name: "chatroom", fn_name: "noop" };

  t.test("signs as the agent, and adds no grant", async (t) => {
    await page.call("noop");
    const before = await alice.chain();
    await page.call("write_note", "mine");
    t.equal((await alice.chain()).length, before.length + 1);
    const grants = await alice.conductor
      .adminWs()
      .listCapabilityGrants({ installed_app_id: alice.appId, include_revoked: true });
    t.deepEqual(
      grants.flatMap(([, ofCell]) => ofCell.map(({ cap_grant }) => cap_grant.tag)),
      ["peers"],
    );
    t.match((await page.sign({ ...noop, provenance: bob.agentPubKey })).error, /provenance is not alice/);
    t.match((await page.sign({ ...noop, cell_id: "chatroom" })).error, /^The call's cell_id must be a DNA hash and/);
  });

  t.test("admits only its own pages, with their own secrets", async (t) => {
    const linkOpens = (origin, secret) => opens(page.socketUrl + LINK_PATH, { origin }, secret ? [secret] : []);
    t.ok(await linkOpens(page.origin, page.secret));
    t.notOk(await linkOpens(page.origin), "no secret");
    t.notOk(await linkOpens(page.origin, other.secret), "another page's secret");
    t.notOk(await linkOpens(other.origin, page.secret), "another page's origin");
    t.notOk(await opens(page.socketUrl, { origin: other.origin }));
    t.notOk(await opens(page.socketUrl, { origin: other.origin }, ["vite-hmr"]));
    t.ok(await page.connect(other.token).then(() => false, Boolean), "another page's token");
    for (const headers of [
      { origin: other.origin },
      { origin: "null" },
      { host: `ui.example:${new URL(page.url).port}` },
      { host: new URL(other.url).host },
      { "sec-fetch-site": "same-site", "sec-fetch-mode": "no-cors" },
    ]) {
      t.equal((await get(page.url, "/", headers)).status, 403, JSON.stringify(headers));
    }
    const { headers } = await get(page.url, "/", { "sec-fetch-site": "cross-site", "sec-fetch-mode": "navigate" });
    t.equal(headers["content-security-policy"], "frame-ancestors 'self'");
    t.deepEqual([headers["access-control-allow-origin"], headers["x-frame-options"]], [undefined, undefined]);
  });

  t.test("stands in for the dev server's own pages", async (t) => {
    t.match(page.url, /^http:\/\/localhost:\d+\/app\/$/);
    t.equal(await alice.openUi(NO_BROWSER, `${dev.origin}/app/`), page.url, "and keeps its origin");
    const [own, foreign] = [page, other].map(({ url }) => `fermata-${new URL(url).port}.`);
    const { text, headers } = await get(page.url, "/headers", { cookie: `${foreign}a=0; ${own}a=1; c=3` });
    t.deepEqual([JSON.parse(text).host, JSON.parse(text).cookie], [new URL(dev.origin).host, "a=1"]);
    t.deepEqual(headers["set-cookie"], [`${own}b=2; Path=/`]);
    t.equal((await get(page.url, "/moved")).headers.location, "/app/");
    const hotReload = new WebSocket(page.socketUrl, "vite-hmr", { origin: page.origin });
    t.equal(String(await once(hotReload, "message").then(([frame]) => frame)), dev.origin);
    hotReload.close();
  });

  t.test("has dhtSync wait for a page's call, and names one that is stuck", async (t) => {
    await other.call("noop");
    const held = scenario.network.hold({ kind: "call" });
    const writing = page.call("write_note_and_ping", { text: "slow", peer: bob.agentPubKey, relaxed: false });
    await held.waitFor();
    const failure = await dhtSync([alice, bob], dnaOf(alice), 500, 200).catch(String);
    t.match(failure, /alice's page has called write_note_and_ping, and has had no answer/);
    await held.release();
    t.equal(await dhtSync([alice, bob], dnaOf(alice)).then(async () => other.call("get_note", await writing)), "slow");
    t.ok((await scenario.events()).some((event) => JSON.stringify(event).includes("write_note_and_ping")));
  });

  t.test("lets a page go on after its conductor has restarted", async (t) => {
    const closing = once(page.app.client.socket, "close");
    await alice.conductor.crash();
    await closing;
    t.match(await page.call("noop").catch(String), /^ConnectionError: could not connect/);
    await alice.conductor.startUp();
    t.equal(await page.call("get_note", await page.call("write_note", "again")), "again");
  });

  t.test("says when the dev server has gone, and ends with its scenario", async (t) => {
    dev.server.close();
    const { status, text, headers } = await get(page.url, "/");
    t.deepEqual([status, headers.refresh], [502, "2"]);
    t.match(text, /^Cannot reach the dev server at http:\/\/localhost:\d+: nothing listens there/);
    t.match(await alice.openUi("dist").catch(String), /openUi takes a browser's page/);
    await scenario.cleanUp();
    t.equal(await get(page.url, "/").catch(({ code }) => code), "ECONNREFUSED");
  });
});

test("the simulation says that it cannot open a UI", async (t) => {
  const opening = async (scenario) => (await scenario.addPlayerWithApp(chatroom)).openUi(NO_BROWSER, ".");
  const failure = await runScenario(opening, true, { backend: "simulation" }).catch(String);
  t.match(failure, /The simulation backend cannot open a UI.*backend: "processes"/);
});
