// What a test does with the client by itself. Each case runs on both backends, so they cannot drift apart unseen.
import { once } from "node:events";
import { networkInterfaces } from "node:os";
import * as client20 from "@holochain/client";
import * as client21 from "holochain-client-0.21";
import test from "tape";
import { WebSocket } from "ws";
import { call, emitSignal, probeApp, remote, run } from "../../../fixtures/probe/probe.js";
import { runScenario } from "../../index.js";

const wsClientOptions = { origin: "own" };
const nameOfFailure = (promise) =>
  promise.then(
    () => "it passed",
    (error) => error.name,
  );
const ping = { role_name: "probe", zome_name: "probe", fn_name: "run", payload: emitSignal("ping") };

async function connectOwn({ AdminWebsocket, AppWebsocket }, player, tokenOptions = {}) {
  const admin = await AdminWebsocket.connect({ url: player.conductor.adminWs().client.url, wsClientOptions });
  const { port } = await admin.attachAppInterface({ allowed_origins: "own" });
  const { token } = await admin.issueAppAuthenticationToken({ installed_app_id: player.appId, ...tokenOptions });
  const url = new URL(`ws://localhost:${port}`);
  return { admin, url, token, appWs: await AppWebsocket.connect({ url, token, wsClientOptions }) };
}

for (const backend of ["processes", "simulation"]) {
  const withPlayer = (body, options = {}, line = "0.6") =>
    runScenario(async (scenario) => body(await scenario.addPlayerWithApp(probeApp({ line })), scenario), true, {
      backend,
      ...options,
    });

  for (const [line, client] of Object.entries({ "0.6": client20, "0.7": client21 })) {
    test(`${backend}, Holochain ${line}: a test connects sockets of its own, signs, calls and hears signals`, (t) =>
      withPlayer(
        async (alice) => {
          const { admin, appWs } = await connectOwn(client, alice);
          t.equal(await nameOfFailure(appWs.callZome(ping)), "NoSigningCredentialsForCell");
          await admin.authorizeSigningCredentials(alice.cells[0].cell_id);
          const heard = new Promise((resolve) => appWs.on("signal", resolve));
          await appWs.callZome(ping);
          t.equal((await heard).value.payload, "ping");
          const { length } = await alice.chain();
          await run(alice, emitSignal("again"));
          t.equal((await alice.chain()).length, length, "the player signs with the same key");

          await alice.conductor.shutDown();
          t.equal(await nameOfFailure(admin.listApps({})), "WebsocketClosedError");
          t.equal(await nameOfFailure(appWs.appInfo()), "ConnectionError");
          t.equal(await nameOfFailure(alice.appWs.appInfo()), "ConnectionError");
        },
        { client },
        line,
      ));
  }

  test(`${backend}: the client has the key that a player's calls are signed with`, (t) =>
    withPlayer(async (alice) => {
      await run(alice, emitSignal("first"));
      const { cell_id } = alice.cells[0];
      const signed = await client20.signZomeCall({ ...ping, cell_id });
      t.equal(await nameOfFailure(alice.appWs.callZome({ ...signed, cell_id })), "it passed");
    }));

  test(`${backend}: a wrong origin, a wrong token and a port in use are refused`, (t) =>
    withPlayer(
      async (alice, scenario) => {
        const { url, token, admin } = await connectOwn(client20, alice);
        const other = { origin: "other" };
        const { AdminWebsocket, AppWebsocket } = client20;
        t.match(await AppWebsocket.connect({ url, token, wsClientOptions: other }).catch(String), /Connection.*400/);
        t.match(await AdminWebsocket.connect({ url: admin.client.url, wsClientOptions: other }).catch(String), /400/);
        // The client gives a refusal 10 ms to arrive. After that, its first request finds the socket closed.
        const usedToken = await nameOfFailure(AppWebsocket.connect({ url, token, wsClientOptions }));
        t.match(usedToken, /^(InvalidTokenError|ClientClosedWithPendingRequests)$/);
        const taken = { port: Number(url.port), allowed_origins: "*" };
        t.match(await (await scenario.addConductor()).attachAppInterface(taken).catch(String), /in use/);
      },
      { adminOrigins: "own" },
    ));

  test(`${backend}: a closed socket tells its listeners, and reconnects if its token allows`, (t) =>
    withPlayer(async (alice) => {
      const { appWs } = await connectOwn(client20, alice, { single_use: false });
      const { socket } = appWs.client;
      socket.ping();
      await once(socket, "pong");
      const heard = Promise.all([once(socket, "close"), new Promise((resolve) => (socket.onclose = resolve))]);
      const { code, wasClean } = await appWs.client.close();
      const [[emitted], assigned] = await heard;
      t.deepEqual([code, wasClean, emitted, assigned.code, socket.readyState], [1000, true, 1000, 1000, socket.CLOSED]);
      t.equal((await appWs.appInfo()).installed_app_id, alice.appId);

      const dropped = once(appWs.client.socket, "close");
      await alice.conductor.crash();
      t.equal((await dropped)[0], 1006);
    }));

  test(`${backend}: a call on the test's own socket times out by the limit that it gives`, (t) =>
    withPlayer(async (alice, scenario) => {
      const bob = await scenario.addPlayerWithApp(probeApp({ line: "0.6" }));
      const { admin, appWs } = await connectOwn(client20, alice);
      await admin.authorizeSigningCredentials(alice.cells[0].cell_id);
      scenario.network.hold({ kind: "call" });
      await alice.appWs.appInfo();
      const payload = call(remote(bob.agentPubKey), null);
      t.match(await appWs.callZome({ ...ping, payload }, 50).catch(String), /Request timed out in 50 ms: call_zome/);
    }));
}

test("keys that the test's own admin socket makes follow the seed", async (t) => {
  const heads = [];
  const body = async (scenario) => {
    const alice = await scenario.addPlayerWithApp(probeApp());
    await (await connectOwn(client20, alice)).admin.authorizeSigningCredentials(alice.cells[0].cell_id);
    heads.push((await alice.chain()).at(-1));
  };
  for (let count = 0; count < 2; count++) await runScenario(body, true, { backend: "simulation", seed: 5 });
  t.deepEqual(heads[1], heads[0]);
});

test("a real socket to a simulated port is refused, naming the backend that takes one", (t) =>
  runScenario(
    async (scenario) => {
      const { port } = (await scenario.addConductor()).adminWs().client.url;
      const [error] = await once(new WebSocket(`ws://localhost:${port}`), "error");
      t.match(error.message, /The simulation backend cannot take a real socket at port \d+ of alice.*"processes"/);
    },
    true,
    { backend: "simulation" },
  ));

const hasIpv6 = Object.values(networkInterfaces()).some((all) => all.some(({ address }) => address === "::1"));

for (const options of [
  { backend: "simulation" },
  { backend: "processes" },
  { backend: "processes", hosts: ["local"] },
]) {
  test(`${JSON.stringify(options)}: the APIs are on ::1 too`, { skip: !hasIpv6 && "no IPv6 loopback" }, (t) =>
    runScenario(
      async (scenario) => {
        const { port } = (await scenario.addConductor()).adminWs().client.url;
        const admin = await client20.AdminWebsocket.connect({ url: new URL(`ws://[::1]:${port}`), wsClientOptions });
        t.deepEqual(await admin.listApps({}), []);
      },
      true,
      options,
    ),
  );
}
