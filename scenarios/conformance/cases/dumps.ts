import * as p from "../../../fixtures/probe/probe.js";
import { base64, madeUp } from "../harness/bytes.js";
import { field, shapeOf } from "../harness/fields.js";
import { only, type Topic } from "../harness/run.js";
import { unordered } from "../records/normalise.js";

type Fields = Record<string, unknown>;

const readInfo = (signed: string): Fields => JSON.parse(JSON.parse(signed).agentInfo);
const agentsIn = (infos: string[]): unknown =>
  unordered(infos.map((info) => Buffer.from(readInfo(info).agent as string, "base64url")));

export const dumps: Topic = {
  async "a cell's full state"(t) {
    const alice = await t.alone();
    await alice.run([p.create("a"), p.create("s", { type: "secret" })]);
    await t.settle();
    const dump = await alice.dump();
    await t.note("fields", [
      Object.keys(dump),
      Object.keys(dump.integration_dump),
      Object.keys(field(dump, "peer_dump")),
    ]);
    await t.note("chain", dump.source_chain_dump);
    const request = { cell_id: alice.cell, dht_ops_cursor: field(dump, "dht_ops_cursor") };
    await alice.run(p.createLink(p.me, p.me));
    await t.settle();
    await t.note(
      "since the cursor",
      unordered(field(await alice.admin.request("dump_full_state", request), "integrated")),
    );
  },

  async "a cell's state as JSON"(t) {
    const [alice] = await t.together(2);
    const [dump, summary] = JSON.parse(await alice.admin.request<string>("dump_state", { cell_id: alice.cell }));
    await t.note("integration", dump.integration_dump);
    await t.note("first actions", dump.source_chain_dump.records.slice(0, 2));
    await t.note("peers", shapeOf(dump.peer_dump));
    await t.note("summary", typeof summary);
  },

  async "the state of no cell"(t) {
    const { admin } = await t.sharedHost(0);
    const cell_id = [madeUp("dna", t.name), madeUp("agent")];
    for (const request of ["dump_state", "dump_full_state"]) await t.note(request, admin.request(request, { cell_id }));
  },

  "a cell's state in pages": only("0.7", async (t) => {
    const alice = await t.alone();
    await alice.authorise();
    await t.settle();
    const request = { cell_id: alice.cell, limit: 2 };
    const [page] = JSON.parse(
      await alice.admin.request<string>("dump_state", { ...request, source_chain_cursor: { Sequence: 1 } }),
    );
    await t.note(
      "actions",
      page.source_chain_dump.records.map((item: Fields) => item.action_address),
    );
    await t.note("ops", field<unknown[]>(await alice.admin.request("dump_full_state", request), "integrated").length);
  }),

  "when ops were received and integrated": only("0.7", async (t) => {
    const [alice] = await t.together(2);
    const request = { dna_hash: alice.cell[0] };
    const all = await alice.admin.request<{ timings: unknown[] }>("dump_op_timings", request);
    await t.note("count", all.timings.length);
    await t.note("a page", shapeOf(await alice.app.request("dump_op_timings", { ...request, limit: 1 })));
    await t.note("of another DNA", alice.app.request("dump_op_timings", { dna_hash: madeUp("dna") }));
  }),

  async "the conductor's state and storage"(t) {
    const { admin } = await t.alone({ host: await t.ownHost() });
    await t.note("state", Object.keys(JSON.parse(await admin.request<string>("dump_conductor_state"))).sort());
    const storage = await admin.request("storage_info");
    await t.note("storage", [shapeOf(storage), field(storage, "used_by"), field(storage, "dna_hash")]);
  },

  async "agent infos"(t) {
    const [alice] = await t.together(2);
    const infos = await alice.admin.request<string[]>("agent_info", { dna_hashes: [alice.cell[0]] });
    await t.note("agents", agentsIn(infos));
    await t.note("shape", [shapeOf(JSON.parse(infos[0])), shapeOf(readInfo(infos[0]))]);
    await t.note("space and arc", [readInfo(infos[0]).space, readInfo(infos[0]).storageArc]);
    await t.note("as the app sees them", agentsIn(await alice.app.request("agent_info", { dna_hashes: null })));
    await t.note("of another DNA, for the app", alice.app.request("agent_info", { dna_hashes: [madeUp("dna")] }));
    await t.note("of no DNA", alice.admin.request("agent_info", { dna_hashes: [] }));
    await t.note("added", alice.admin.exchange("add_agent_info", { agent_infos: infos }));
    await t.note(
      "added, unreadable",
      alice.admin.request("add_agent_info", { agent_infos: ["{}"] }).catch((error: Error) => error.name),
    );
  },

  async "what is known of a peer"(t) {
    const [alice, bob] = await t.together(2);
    const infos = await alice.admin.request<string[]>("agent_info", { dna_hashes: [alice.cell[0]] });
    const { url } = infos.map(readInfo).find(({ agent }) => agent === base64(bob.key.subarray(3, 35))) as Fields;
    for (const [name, connection] of Object.entries({ admin: alice.admin, app: alice.app })) {
      const known = await t.eventually("a round of gossip", async () => {
        const answer = await connection.request<Fields>("peer_meta_info", { url, dna_hashes: [alice.cell[0]] });
        return field(answer, "gossip:completed_rounds") !== undefined && answer;
      });
      await t.note(name, [Object.keys(known), shapeOf(field(known, "gossip:completed_rounds"))]);
    }
  },

  async "network metrics"(t) {
    const [alice] = await t.together(2);
    const request = { dna_hash: alice.cell[0], include_dht_summary: false };
    for (const [name, connection] of Object.entries({ admin: alice.admin, app: alice.app })) {
      const metrics = await connection.request<Fields>("dump_network_metrics", request);
      const [space] = Object.values(metrics) as Fields[];
      const parts = ["fetch_state_summary", "gossip_state_summary"].map((part) =>
        Object.keys(space[part] as Fields).sort(),
      );
      await t.note(name, [Object.keys(metrics), Object.keys(space).sort(), parts, space.local_agents]);
    }
  },

  async "network statistics"(t) {
    const [alice] = await t.together(2);
    for (const [name, connection] of Object.entries({ admin: alice.admin, app: alice.app })) {
      const stats = await connection.request<Fields>("dump_network_stats");
      await t.note(name, [Object.keys(stats).sort(), shapeOf(stats.transport_stats ?? stats)]);
    }
  },
};
