import { encode } from "@msgpack/msgpack";
import fc from "fast-check";
import { chatroom } from "../../../fixtures/chatroom/chatroom.js";
import { emitSignal, probeApp, run } from "../../../fixtures/probe/probe.js";
import {
  ask,
  authenticateFrame,
  failure,
  ORIGIN,
  rawSocket,
  requestFrame,
  scenarioTest,
} from "../../../fixtures/raw-api.js";
import { pause } from "../../scenario/index.js";
import { ADMIN_REQUESTS } from "./admin-requests.js";
import { APP_REQUESTS } from "./app-requests.js";

/** Whether a token opens an app interface. */
async function admits(conductor, port, token) {
  const socket = await rawSocket(conductor, port);
  socket.send(authenticateFrame(token));
  socket.send(requestFrame(0, { type: "app_info" }));
  const answer = await socket.next();
  socket.close();
  return answer !== "closed";
}

scenarioTest("tokens are spent, expire, and can be revoked", async (t, scenario) => {
  const conductor = await scenario.addConductor();
  const admin = conductor.adminWs();
  const port = await conductor.attachAppInterface();
  const issue = (terms = {}) => admin.issueAppAuthenticationToken({ installed_app_id: "app", ...terms });

  const once = await issue();
  t.equal(once.token.length, 64);
  t.deepEqual([await admits(conductor, port, once.token), await admits(conductor, port, once.token)], [true, false]);

  const brief = await issue({ single_use: false, expiry_seconds: 1 });
  const lasting = await issue({ single_use: false, expiry_seconds: 0 });
  t.equal(lasting.expires_at, null);
  t.ok((await admits(conductor, port, brief.token)) && (await admits(conductor, port, brief.token)), "reusable");
  await pause(1001);
  t.notOk(await admits(conductor, port, brief.token), "expired");
  t.ok(await admits(conductor, port, lasting.token));
  await ask(admin, "revoke_app_authentication_token", lasting.token);
  t.notOk(await admits(conductor, port, lasting.token), "revoked");
  t.notOk(await admits(conductor, port, "no bytes"));
});

scenarioTest("an interface admits only its origins and its app", async (t, scenario) => {
  const conductor = await scenario.addConductor();
  const admin = conductor.adminWs();
  const port = await conductor.attachAppInterface({ allowed_origins: `ui, ${ORIGIN}`, installed_app_id: "mine" });
  const tokenFor = async (id) => (await admin.issueAppAuthenticationToken({ installed_app_id: id })).token;
  t.ok(await admits(conductor, port, await tokenFor("mine")));
  t.notOk(await admits(conductor, port, await tokenFor("other")));
  t.notEqual(await failure(rawSocket(conductor, port, "ui.example")), "It did not fail");
  const [listed] = await admin.listAppInterfaces();
  t.deepEqual([listed.port, listed.installed_app_id], [port, "mine"]);
  t.deepEqual(listed.allowed_origins.split(",").sort(), [ORIGIN, "ui"]);
  t.match(await failure(admin.attachAppInterface({ port, allowed_origins: "*" })), /AddrInUse/);

  await conductor.shutDown();
  await conductor.startUp();
  const [again] = await conductor.adminWs().listAppInterfaces();
  t.equal(again.installed_app_id, "mine", "it comes back after a restart");
});

scenarioTest("a connection that does not authenticate is closed", async (t, scenario) => {
  const conductor = await scenario.addConductor();
  const port = await conductor.attachAppInterface();
  const hasty = await rawSocket(conductor, port);
  hasty.send(requestFrame(0, { type: "app_info" }));
  t.equal(await hasty.next(), "closed");
  const silent = await rawSocket(conductor, port);
  await pause(10_001);
  t.equal(await silent.next(), "closed");
});

scenarioTest("a signal reaches every connection of its app, and no other", async (t, scenario) => {
  const alice = await scenario.addPlayerWithApp(probeApp());
  const { conductor } = alice;
  const other = await conductor.installApp(chatroom);
  const port = await conductor.attachAppInterface();
  const connect = async (installed_app_id) => {
    const socket = await rawSocket(conductor, port);
    socket.send(authenticateFrame((await conductor.adminWs().issueAppAuthenticationToken({ installed_app_id })).token));
    socket.send(requestFrame(0, { type: "app_info" }));
    await socket.next();
    return socket;
  };
  const [first, second] = [await connect(alice.appId), await connect(alice.appId)];
  const stranger = await connect(other.installed_app_id);
  await run(alice, emitSignal("hello"));
  for (const socket of [first, second]) {
    const { type, data } = await socket.next();
    t.deepEqual([type, data.type, data.value.zome_name], ["signal", "app", "probe"]);
  }
  stranger.send(requestFrame(1, { type: "app_info" }));
  t.equal((await stranger.next()).type, "response");
});

scenarioTest("a malformed request is refused with its cause", async (t, scenario) => {
  const { conductor, appWs } = await scenario.addPlayerWithApp(chatroom);
  const admin = conductor.adminWs();
  const refused = "deserialization: Failed to deserialize request\n";
  t.equal(
    await failure(ask(admin, "enable_app", { installed_app_id: 7 })),
    `${refused}enable_app.installed_app_id should be a string, but is 7.`,
  );
  t.equal(
    await failure(ask(admin, "dump_state", { cell_id: [new Uint8Array(3), null] })),
    `${refused}dump_state.cell_id.0 should be the 39 bytes of a hash of the kind "dna", but is 3 bytes.`,
  );
  t.match(await failure(ask(admin, "constructor")), /\nrequest.type is "constructor". The choices are .*"list_apps"/);
  t.match(await failure(appWs.getCountersigningSessionState([] as never)), /^deserialization: .*\nCountersigning is/);
  t.match(await failure(ask(appWs, "send_direct_signal", {})), /\nHolochain 0.6, .* has no request send_direct_signal/);
  t.match(await failure(ask(admin, "graft_records", {})), /Fermata does not support graft_records/);
});

scenarioTest("every request gets one answer, whatever it holds and whatever came before", async (t, scenario) => {
  const { conductor, appId, cells } = await scenario.addPlayerWithApp(chatroom);
  const admin = conductor.adminWs();
  const port = await conductor.attachAppInterface();
  const app = await rawSocket(conductor, port);
  app.send(authenticateFrame((await admin.issueAppAuthenticationToken({ installed_app_id: appId })).token));

  const keys =
    `installed_app_id app_id cell_id dna_hash dna_hashes source type value bytes signature cap_grant tag access
    functions modifiers role_name clone_cell_id agent_infos url limit status_filter action_hash include_revoked`.split(
      /\s+/,
    );
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(
        null,
        true,
        -1,
        1.5,
        2 ** 60,
        "",
        "chatroom",
        "bytes",
        "clone_id",
        "all",
        cells[0].cell_id,
        ...cells[0].cell_id,
      ),
      fc.uint8Array({ maxLength: 70 }),
      fc.array(tie("value"), { maxLength: 3 }),
      fc.dictionary(fc.constantFrom(...keys), tie("value"), { maxKeys: 12 }),
    ),
  }));
  const requestOf = (handlers) => fc.record({ type: fc.constantFrom(...Object.keys(handlers)), value });
  const damaged = fc
    .tuple(requestOf(APP_REQUESTS), fc.nat(), fc.nat(255), fc.boolean())
    .map(([request, place, byte, isCut]) => {
      const bytes = encode(request).slice();
      bytes[place % bytes.length] = byte;
      return isCut ? bytes.subarray(0, place % bytes.length) : bytes;
    });
  const data = fc.oneof(
    requestOf(APP_REQUESTS).map((request) => encode(request)),
    damaged,
    value,
  );
  const texts: string[] = [];

  let answered = 0;
  for (const [id, [noise, body]] of fc.sample(fc.tuple(fc.uint8Array(), data), { seed: 1, numRuns: 1500 }).entries()) {
    app.send(noise);
    app.send(encode({ type: "request", id, data: body }));
    const frame = await app.next();
    if (frame !== "closed" && frame.id === id) answered++;
    if (frame !== "closed" && frame.data.type === "error") texts.push(frame.data.value.value);
  }
  t.equal(answered, 1500);
  for (const request of fc.sample(requestOf(ADMIN_REQUESTS), { seed: 2, numRuns: 1500 })) {
    texts.push(await failure(ask(admin, request.type, request.value)));
  }
  const slips = texts.filter((text) => /Cannot read prop|is not a function|is not iterable|of undefined/.test(text));
  t.deepEqual(slips, [], "none is answered with a slip of our own");
  t.deepEqual(
    (await admin.listApps({})).map((info) => info.status),
    [{ type: "enabled" }],
  );
});
