import type { Connection } from "../harness/connection.js";
import { filled } from "../harness/bytes.js";
import type { Topic } from "../harness/run.js";
import { unordered } from "../records/normalise.js";

/** Whatever the socket's error is, a client only learns that it was refused. */
const verdict = (connecting: Promise<Connection>): Promise<string> =>
  connecting.then(
    (connection) => (connection.close(), "accepted"),
    () => "refused",
  );

export const interfaces: Topic = {
  async "a token is for one use, unless it says otherwise"(t) {
    const { host, appId } = await t.alone();
    for (const options of [{}, { single_use: false }]) {
      const token = await host.token(appId, options);
      await t.note(JSON.stringify(options), [
        await verdict(host.connectApp(token)),
        await verdict(host.connectApp(token)),
      ]);
    }
    await t.note("a made-up token", verdict(host.connectApp([1, 2, 3])));
  },

  async "a token's length and expiry"(t) {
    const { host, appId } = await t.alone();
    for (const expiry_seconds of [0, 30]) {
      const request = { installed_app_id: appId, expiry_seconds };
      const issued = await host.admin.request<{ token: number[] }>("issue_app_authentication_token", request);
      await t.note(`${expiry_seconds} seconds`, {
        ...issued,
        token: [Array.isArray(issued.token), issued.token.length],
      });
    }
    const token = await host.token(appId, { expiry_seconds: 1 });
    await t.linger(1_100);
    await t.note("expired", verdict(host.connectApp(token)));
  },

  async "a revoked token opens no connection, and ends none"(t) {
    const { host, appId } = await t.alone();
    const token = await host.token(appId, { single_use: false });
    const open = await host.connectApp(token);
    await t.note("revoked", host.admin.exchange("revoke_app_authentication_token", token));
    await t.note("revoked again", host.admin.exchange("revoke_app_authentication_token", token));
    await t.note("a new connection", verdict(host.connectApp(token)));
    await t.note(
      "the open one",
      open.exchange("app_info").then(({ type }) => type),
    );
    open.close();
  },

  async "a token for an app that is not there"(t) {
    const host = await t.sharedHost(0);
    const connection = await host.connectApp(await host.token("absent"));
    await t.note("app_info", connection.exchange("app_info"));
    await t.note("enable_app", connection.exchange("enable_app"));
    connection.close();
  },

  async "a request before the token"(t) {
    const host = await t.sharedHost(0);
    await t.note("app_info", (await host.connect(host.appPort)).request("app_info").catch(String));
  },

  async "allowed origins, and an interface for one app"(t) {
    const host = await t.ownHost();
    const [alice, bob] = [await t.alone({ host }), await t.alone({ host })];
    const attach = async (request: object): Promise<number> =>
      (await host.admin.request<{ port: number }>("attach_app_interface", request)).port;
    const knock = async (appId: string, port: number, origin: string): Promise<string> =>
      verdict(host.connectApp(await host.token(appId), port, origin));
    const listed = await attach({ allowed_origins: "one, two" });
    const alices = await attach({ allowed_origins: "*", installed_app_id: alice.appId });
    for (const origin of ["one", "two", "three"]) await t.note(origin, knock(alice.appId, listed, origin));
    for (const agent of [alice, bob]) await t.note(agent.name, knock(agent.appId, alices, "any"));
    await t.note(
      "a port that is taken",
      attach({ allowed_origins: "*", port: listed }).catch((error: Error) => error.name),
    );
    const all = await host.admin.request<{ port: number; allowed_origins: string }[]>("list_app_interfaces");
    const brief = all.map((one) => ({
      ...one,
      port: typeof one.port,
      allowed_origins: one.allowed_origins.split(",").sort(),
    }));
    await t.note("listed", unordered(brief));
  },

  async "another admin interface"(t) {
    const { admin } = await t.sharedHost(0);
    await t.note(
      "added",
      admin.exchange("add_admin_interfaces", [{ driver: { type: "websocket", port: 0, allowed_origins: "*" } }]),
    );
  },

  async "a connection may call another app's cell"(t) {
    const alice = await t.alone();
    const bob = await t.alone({ host: alice.host, networkSeed: "another" });
    await bob.authorise();
    await t.note("answer", alice.app.request("call_zome", bob.signed(1)));
  },

  async "a request that cannot be read"(t) {
    const { admin, app } = await t.alone();
    const name = (request: Promise<unknown>): Promise<unknown> => request.catch((error: Error) => error.name);
    await t.note("unknown to the admin", name(admin.request("absent")));
    await t.note("unknown to the app", name(app.request("list_dnas")));
    await t.note("a missing field", name(admin.request("enable_app", {})));
    await t.note("a short hash", name(admin.request("dump_state", { cell_id: [filled(2, 1), filled(2, 1)] })));
    await t.note("revoke_agent_key", name(admin.request("revoke_agent_key", {})));
    await t.note("countersigning", name(app.request("get_countersigning_session_state", [])));
    await t.note("afterwards", admin.exchange("generate_agent_pub_key"));
  },

  async "the host functions are listed"(t) {
    await t.note("names", unordered(await (await t.alone()).app.request("list_wasm_host_functions")));
  },
};
