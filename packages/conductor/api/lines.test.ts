import { probeApp } from "../../../fixtures/probe/probe.js";
import { ask, authenticateFrame, failure, rawSocket, requestFrame, scenarioTest } from "../../../fixtures/raw-api.js";

const app = probeApp({ line: "0.7" });

scenarioTest("on 0.7.1 a direct signal needs a grant, and names its sender", async (t, scenario) => {
  const [alice, bob] = await scenario.addPlayersWithSameApp(app, 2);
  const admin = bob.conductor.adminWs();
  const { cell_id } = bob.cells[0];
  // Clients up to 0.21.0 throw on a direct signal.
  await bob.appWs.client.close();
  const socket = await rawSocket(bob.conductor, await bob.conductor.attachAppInterface());
  socket.send(authenticateFrame((await admin.issueAppAuthenticationToken({ installed_app_id: bob.appId })).token));
  const secret = new Uint8Array(64).fill(1);
  const constraint = { type: "transferable", value: { secret } };
  socket.send(requestFrame(0, { type: "grant_direct_signal_capability", value: { cell_id, tag: "ping", constraint } }));
  t.equal((await socket.next()).data.type, "direct_signal_capability_granted");

  const send = (more) =>
    ask(alice.appWs, "send_direct_signal", { dna_hash: cell_id[0], agents: [bob.agentPubKey], ...more });
  await send({ signal: [1] });
  await send({ signal: [2], cap_secret: secret });
  t.deepEqual((await socket.next()).data, {
    type: "app_direct",
    value: {
      cell_id: cell_id.map((hash) => Uint8Array.from(hash)),
      from_agent: Uint8Array.from(alice.agentPubKey),
      signal: [2],
    },
  });
  t.match(await failure(send({ signal: [], agents: [] })), /Other\("No agents to signal"\)/);
  t.match(await failure(send({ signal: new Uint8Array(2 ** 20 + 1) })), /Signal payload larger than 1048576 bytes/);

  const [[, grants]] = await admin.listCapabilityGrants({ installed_app_id: bob.appId, include_revoked: false });
  t.deepEqual(grants.at(-1).cap_grant, {
    tag: "ping",
    constraint: { access_type: "transferable", assignees: null },
    capability: { type: "direct_signal" },
  });
});

scenarioTest("on 0.7.1 dumps come in pages, and a stopped cell gives its reason", async (t, scenario) => {
  const { conductor, cells, appId, appWs } = await scenario.addPlayerWithApp(app);
  const admin = conductor.adminWs();
  const { cell_id } = cells[0];
  const ops = async (more) => (await admin.dumpFullState({ cell_id, ...more })).integration_dump;
  const [whole, first] = [await ops({}), await ops({ limit: 2 })];
  const rest = await ops({ dht_ops_cursor: first.dht_ops_cursor });
  t.equal(first.integrated.length, 2);
  t.deepEqual([...first.integrated, ...rest.integrated], whole.integrated);
  t.match(await failure(ops({ limit: 0 })), /dump limit must be greater than zero/);
  const [state] = await admin.dumpState({ cell_id, source_chain_cursor: { Sequence: 0 }, limit: 1 });
  t.deepEqual(
    state.source_chain_dump.records.map(({ action }) => action.header.action_seq),
    [1],
  );
  const { timings } = await ask(appWs, "dump_op_timings", { dna_hash: cell_id[0] });
  t.equal(timings.filter((op) => op.when_integrated >= op.when_received).length, whole.integrated.length);

  t.deepEqual(Object.keys((await admin.getDnaDefinition(cell_id)).integrity_zomes[0][1]), ["Wasm"]);
  await admin.disableApp({ installed_app_id: appId });
  t.match(
    await failure(admin.authorizeSigningCredentials(cell_id)),
    /CellNotRunning\(CellId\(.*\), AppDisabled\(User\)\)/,
  );
});
