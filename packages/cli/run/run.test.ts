import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { AdminWebsocket, AppWebsocket } from "@holochain/client";
import { execa, execaSync } from "execa";
import test from "tape";
import { WebSocket } from "ws";
import { chatroomPath } from "../../../fixtures/chatroom/chatroom.js";
import { fermata, startNetwork, until } from "../../../fixtures/command.js";
import { opens as opensSocket } from "../../../fixtures/http.js";
import { builtEntry } from "../../../fixtures/node.js";
import { readTrace } from "../../trace/index.js";

const hasCurl = !execaSync("curl", ["--version"], { reject: false }).failed;
const opens = (port, origin) => opensSocket(`ws://127.0.0.1:${port}`, { origin });
const requestOf = (method, params) => JSON.stringify({ jsonrpc: "2.0", id: 1, method, params });

test("the matchmaking app is played by curl, across a partition", { skip: !hasCurl }, async (t) => {
  const { url, players, type } = await startNetwork(t, ["scenarios/apps/matchmaking.ts", "--partition", "alice/bob"]);
  const curl = async (instance_id, fn, args) => {
    const body = requestOf("call", { instance_id, zome: "matchmaking", function: fn, args });
    return JSON.parse((await execa("curl", ["-s", "--noproxy", "*", url, "-d", body])).stdout).result;
  };
  const [alice, bob] = players.map(({ instances }) => instances[0].agent);

  const { Ok: proposal } = await curl("test-instance", "create_proposal", "Who plays?");
  t.match(proposal, /^uhCkk/);
  t.match((await curl("bob", "accept_proposal", proposal)).Err, /has not reached this agent/);

  t.deepEqual(JSON.parse(await type("heal")).faults.partition, []);
  const listed = await until(
    () => curl("bob", "get_proposals"),
    ({ Ok }) => Ok.length > 0,
  );
  t.deepEqual(
    listed.Ok.map(({ hash, agent, message }) => [hash, agent, message]),
    [[proposal, alice, "Who plays?"]],
  );
  await curl("bob", "accept_proposal", proposal);
  const games = await until(
    () => curl("alice/matchmaking", "check_responses", proposal),
    ({ Ok }) => Ok.length > 0,
  );
  t.deepEqual([games.Ok[0].player_1, games.Ok[0].player_2], [bob, alice]);
});

test("a running network", async (t) => {
  const folder = mkdtempSync(join(tmpdir(), "fermata-run-"));
  t.teardown(() => rmSync(folder, { recursive: true }));
  const tracePath = join(folder, "run.html");
  const args = [chatroomPath, "--allow-origin", "https://ui.example", "--latency", "1", "--trace", tracePath];
  const { url, port, players, child, type } = await startNetwork(t, args);
  const post = (body, headers) => fetch(url, { method: "POST", body, headers });
  const rpc = async (method, params) => (await post(requestOf(method, params))).json();
  const call = (instance_id, fn, args) => rpc("call", { instance_id, zome: "chatroom", function: fn, args });

  t.test("answers and sends signals over a websocket", async (t) => {
    const socket = new WebSocket(`ws://127.0.0.1:${port}`);
    t.teardown(() => socket.close());
    await once(socket, "open");
    socket.send(requestOf("call", { instance_id: "alice", zome: "chatroom", function: "create_room", args: "lobby" }));
    const room = JSON.parse((await once(socket, "message"))[0]).result.Ok;
    await until(
      () => call("bob", "get_room", room),
      ({ result }) => result.Ok,
    );
    await call("bob", "join_room", room);
    await until(
      () => call("alice", "get_members", room),
      ({ result }) => result.Ok.length === 2,
    );
    const signalled = once(socket, "message");
    const { result } = await call("alice", "send_message", { room, author: players[0].instances[0].agent, text: "hi" });
    const { method, params } = JSON.parse((await signalled)[0]);
    t.deepEqual([method, params.instance_id, params.payload.hash], ["signal", "bob", result.Ok]);
  });

  t.test("serves a client that is given its ports and token", async (t) => {
    const { adminPort, appPort, token } = players[0];
    const at = (port) => ({ url: new URL(`ws://127.0.0.1:${port}`), wsClientOptions: { origin: "http://localhost" } });
    const admin = await AdminWebsocket.connect(at(adminPort));
    const app = await AppWebsocket.connect({ ...at(appPort), token: [...Buffer.from(token, "base64")] });
    t.teardown(() => Promise.all([admin.client.close(), app.client.close()]));
    await admin.authorizeSigningCredentials(app.cachedAppInfo.cell_info.chatroom[0].value.cell_id);
    t.equal((await app.callZome({ role_name: "chatroom", zome_name: "chatroom", fn_name: "get_all_rooms" })).length, 1);
  });

  t.test("holds and releases data", async (t) => {
    t.deepEqual(JSON.parse(await type("hold")).faults.held, ["alice", "bob"]);
    t.deepEqual(JSON.parse(await type("release alice")).faults.held, ["bob"]);
    const note = (await call("alice", "write_note", "late")).result.Ok;
    t.deepEqual((await call("bob", "get_note", note)).result, { Ok: null });
    t.deepEqual((await rpc("release")).result.held, []);
    await until(
      () => call("bob", "get_note", note),
      ({ result }) => result.Ok === "late",
    );
  });

  t.test("names what is wrong with a request", async (t) => {
    const complaint = ({ error }) => `${error.code} ${error.message}`;
    t.match(complaint(await (await post("{")).json()), /^-32700 That is not JSON/);
    t.match(complaint(await (await post("null")).json()), /^-32600 A request is/);
    t.match(complaint(await rpc("constructor")), /^-32601 There is no method constructor. Choose from: call/);
    t.equal(complaint(await call("carol", "noop")), "-32602 There is no player carol. Choose from: alice, bob.");
    t.match(complaint(await call("bob/lobby", "noop")), /^-32602 .* Choose from: bob\/chatroom\.$/);
    t.match(complaint(await call("bob", "noop", JSON.parse("[".repeat(99) + "]".repeat(99)))), /nested more than 64/);
    t.match(complaint(await rpc("loss", { rate: 2 })), /`rate` must be a number from 0 to 1/);
    t.match(complaint(await rpc("partition", { sides: [["bob"], ["bob"]] })), /bob is named twice/);
    t.match((await call("bob", "nothing")).result.Err, /zome function that doesn't exist/);
    t.equal((await post(" ".repeat(16 * 2 ** 20 + 1))).status, 413);
    t.equal((await fetch(url)).status, 405);
  });

  t.test("takes batches and notifications", async (t) => {
    const notification = { jsonrpc: "2.0", method: "loss", params: { rate: 0.5 } };
    const answers = await (
      await post(JSON.stringify([notification, { jsonrpc: "2.0", id: "b", method: "status" }]))
    ).json();
    t.deepEqual(
      answers.map(({ id, result }) => [id, result.loss, result.latencyMs]),
      [["b", 0.5, 1]],
    );
    t.equal((await post(JSON.stringify({ jsonrpc: "2.0", method: "heal" }))).status, 204);
  });

  t.test("admits only loopback and listed origins, on every port", async (t) => {
    const origins = [
      "http://localhost:5173",
      "https://ui.example",
      "https://other.example",
      "http://localhost.example",
      "null",
    ];
    for (const target of [port, players[0].adminPort, players[0].appPort]) {
      t.deepEqual(await Promise.all(origins.map((origin) => opens(target, origin))), [true, true, false, false, false]);
    }
    const refused = await post(requestOf("status"), { origin: "https://other.example" });
    t.deepEqual([refused.status, refused.headers.get("access-control-allow-origin")], [403, null]);
    t.match(await refused.text(), /--allow-origin https:\/\/other.example/);
    const [response] = await once(
      request(url, { method: "POST", headers: { host: "other.example" } }).end(),
      "response",
    );
    t.equal(response.resume().statusCode, 403, "nor a foreign name for loopback");
  });

  t.test("keeps a player's ports and data through a crash", async (t) => {
    const note = (await call("bob", "write_note", "kept")).result.Ok;
    t.deepEqual(JSON.parse(await type("crash bob")).faults.down, ["bob"]);
    t.match((await call("bob", "noop")).result.Err, /not running/);
    t.deepEqual(JSON.parse(await type("start bob")).faults.down, []);
    t.deepEqual((await call("bob", "get_note", note)).result, { Ok: "kept" });
    t.ok(await opens(players[1].adminPort, "http://localhost"));
  });

  t.test("keeps its port from a second one, which says so", async (t) => {
    const { exitCode, stderr } = await fermata(["run", chatroomPath, "--port", String(port)]);
    t.equal(exitCode, 1);
    t.match(stderr, /Cannot listen on port \d+: it is in use/);
  });

  t.test("ends on Ctrl-C, with a trace that has no token", async (t) => {
    child.kill("SIGINT");
    t.equal((await child).exitCode, 0);
    const { events } = (await readTrace(tracePath)).runs[0];
    t.ok(events.some(({ text }) => text === 'calls chatroom/write_note("kept")'));
    t.notOk(readFileSync(tracePath, "utf8").includes(players[0].token));
  });
});

test("a conductor's fault ends the command, though its prompt is open", async (t) => {
  const folder = mkdtempSync(join(tmpdir(), "fermata-run-"));
  t.teardown(() => rmSync(folder, { recursive: true }));
  const hdk = builtEntry("hdk");
  const zome = '{ name: "z", module: import.meta.url, functions: { die: () => process.exit(3) } }';
  writeFileSync(join(folder, "app.mjs"), `import { defineZome } from ${hdk}; export default defineZome(${zome});`);
  const { url, child } = await startNetwork(t, [join(folder, "app.mjs"), "--agents", "1"]);
  const body = requestOf("call", { instance_id: "alice", zome: "z", function: "die" });
  await fetch(url, { method: "POST", body }).catch(() => {});
  const { exitCode, stderr, timedOut } = await child;
  t.deepEqual([exitCode, timedOut], [1, false]);
  t.match(stderr, /error: alice's conductor failed: its process exited with code 3/);
});
