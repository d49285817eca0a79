import { encodeHashToBase64 } from "@holochain/client";
import { chatroom, dnaOf, getNote, saveDraft, writeNote } from "../../../fixtures/chatroom/chatroom.js";
import { ask, failure, scenarioTest } from "../../../fixtures/raw-api.js";
import { dhtSync } from "../../scenario/index.js";

const asText = (ops) => ops.map((op) => JSON.stringify(op)).sort();

scenarioTest("dumps of two synced nodes list the same ops, and no private entry", async (t, scenario) => {
  const players = await scenario.addPlayersWithSameApp(chatroom, 2);
  const [alice] = players;
  await saveDraft(alice, "secret");
  await dhtSync(players, dnaOf(alice));
  const dump = ({ conductor, cells }, more = {}) =>
    conductor.adminWs().dumpFullState({ cell_id: cells[0].cell_id, ...more });
  const [hers, his] = await Promise.all(players.map((player) => dump(player)));
  t.deepEqual(asText(hers.integration_dump.integrated), asText(his.integration_dump.integrated));
  t.deepEqual([his.integration_dump.validation_limbo, his.integration_dump.integration_limbo], [[], []]);
  t.ok(Buffer.from(hers.source_chain_dump.records.at(-1).entry.entry).includes("secret"), "only her chain has it");
  t.equal(hers.peer_dump.peers.length, 2);

  await writeNote(alice, "public");
  await dhtSync(players, dnaOf(alice));
  const since = await dump(players[1], { dht_ops_cursor: his.integration_dump.dht_ops_cursor });
  t.equal(since.integration_dump.integrated.length, 3, "a cursor gives what came later");

  const [state, summary] = await alice.conductor.adminWs().dumpState({ cell_id: alice.cells[0].cell_id });
  t.deepEqual(state.integration_dump, {
    validation_limbo: 0,
    integration_limbo: 0,
    integrated: hers.integration_dump.integrated.length + 3,
  });
  t.ok(Array.isArray(state.source_chain_dump.records[0].signature), "bytes are lists in JSON");
  t.match(summary, new RegExp(`Records authored: ${state.source_chain_dump.records.length},`));
});

scenarioTest("network and storage dumps follow what happened", async (t, scenario) => {
  const alice = await scenario.addPlayerWithApp({ ...chatroom, options: { networkSeed: "one" } });
  const admin = alice.conductor.adminWs();
  const dna = encodeHashToBase64(dnaOf(alice));
  const arc = async () =>
    (await admin.dumpNetworkMetrics({ include_dht_summary: false }))[dna].local_agents[0].storage_arc;
  const size = async () => (await admin.storageInfo()).blobs[0].value.dht_data_size;
  t.equal(await arc(), null);
  t.deepEqual((await admin.dumpNetworkStats()).transport_stats.connections, []);
  const sizeBefore = await size();

  const bob = await scenario.addPlayerWithApp({ ...chatroom, options: { networkSeed: "one" } });
  await dhtSync([alice, bob], dnaOf(alice));
  t.deepEqual(await arc(), [0, 2 ** 32 - 1]);
  t.ok((await size()) > sizeBefore);
  const { connections } = await alice.appWs.dumpNetworkStats();
  t.ok(connections.length === 1 && connections[0].send_message_count > 0 && connections[0].recv_message_count > 0);
  const [url] = (await bob.appWs.dumpNetworkStats()).peer_urls;
  t.ok((await admin.peerMetaInfo({ url }))[dna]["gossip:last_timestamp"].meta_value > 0);
  const { conductor, state } = JSON.parse(await ask(admin, "dump_conductor_state"));
  t.deepEqual(conductor.running_cells, [alice.cells[0].cell_id.map(encodeHashToBase64)]);
  t.deepEqual(Object.keys(state.installed_apps), [alice.appId]);
});

scenarioTest(
  "agent info introduces conductors that have no directory",
  async (t, scenario) => {
    const players = await scenario.addPlayersWithSameApp(chatroom, 2);
    const [hers, his] = players.map(({ conductor }) => conductor.adminWs());
    const [herInfos, hisInfos] = await Promise.all([hers, his].map((admin) => admin.agentInfo({ dna_hashes: null })));
    t.deepEqual([herInfos.length, hisInfos.length], [1, 1]);
    const changed = herInfos[0].replace("false", "true");
    t.match(await failure(his.addAgentInfo({ agent_infos: [changed] })), /InvalidSignature/);
    t.match(await failure(his.addAgentInfo({ agent_infos: ["{}"] })), /decoding agent_info/);

    const bare = (await scenario.addConductor()).adminWs();
    t.deepEqual(await bare.agentInfo({ dna_hashes: [dnaOf(players[0])] }), [], "on 0.6, also of a DNA that is not run");
    await bare.addAgentInfo({ agent_infos: herInfos });
    t.deepEqual(await bare.agentInfo({ dna_hashes: null }), herInfos);

    const note = await writeNote(players[0], "hello");
    await his.addAgentInfo({ agent_infos: herInfos });
    await hers.addAgentInfo({ agent_infos: hisInfos });
    await dhtSync(players, dnaOf(players[0]));
    t.equal(await getNote(players[1], note), "hello");
    t.deepEqual((await players[1].appWs.agentInfo({ dna_hashes: null })).sort(), [...herInfos, ...hisInfos].sort());
  },
  { disableLocalServices: true },
);
