import * as p from "../../../fixtures/probe/probe.js";
import { filled, madeUp } from "../harness/bytes.js";
import type { Topic } from "../harness/run.js";
import { signerNamed } from "../harness/signer.js";

const SECRET = filled(64, 1);
const OTHER_SECRET = filled(64, 2);
const GRANT_USED = p.at(p.host("call_info"), "cap_grant");
const knock = (agent: p.Script, options?: p.CallOptions): p.Script => p.call(p.remote(agent), GRANT_USED, options);
const withEachSecret = (agent: p.Script): Record<string, p.Script> => ({
  "no secret": knock(agent),
  "the secret": knock(agent, { secret: SECRET }),
  "another secret": knock(agent, { secret: OTHER_SECRET }),
});

export const grants: Topic = {
  async "no grant"(t) {
    const [alice, bob] = await t.together(2);
    await t.ask(bob, { ...withEachSecret(alice.key), "absent function": knock(alice.key, { fn: "absent" }) });
  },

  async "an unrestricted grant"(t) {
    const [alice, bob] = await t.together(2);
    await alice.run(p.grant(t.line, { tag: "open" }));
    await t.ask(bob, withEachSecret(alice.key));
  },

  async "a transferable grant"(t) {
    const [alice, bob] = await t.together(2);
    await alice.run(p.grant(t.line, { secret: SECRET }));
    await t.ask(bob, withEachSecret(alice.key));
  },

  async "an assigned grant"(t) {
    const [alice, bob, carol] = await t.together(3);
    await alice.run(p.grant(t.line, { secret: SECRET, assignees: [bob.key] }));
    for (const agent of [bob, carol]) await t.ask(agent, withEachSecret(alice.key));
  },

  async "a grant of listed functions"(t) {
    const [alice, bob] = await t.together(2, { hasSecondZomes: true });
    await alice.run([p.grant(t.line, { functions: ["run_too"] }), p.grant(t.line, { secret: SECRET, functions: [] })]);
    await t.ask(bob, {
      listed: knock(alice.key, { fn: "run_too" }),
      unlisted: knock(alice.key),
      "another zome's": knock(alice.key, { zome: "probe_too", fn: "run_too" }),
      "an empty list": knock(alice.key, { secret: SECRET }),
    });
  },

  async "which of several grants a call is made under"(t) {
    const [alice, bob] = await t.together(2);
    const terms = [
      { tag: "open" },
      { tag: "secret", secret: SECRET },
      { tag: "assigned", secret: SECRET, assignees: [bob.key] },
    ];
    await alice.run(terms.map((grant) => p.grant(t.line, grant)));
    await t.ask(bob, withEachSecret(alice.key));
    await t.ask(alice, withEachSecret(alice.key));
  },

  async "a deleted grant"(t) {
    const [alice, bob] = await t.together(2);
    const grant = await alice.run(p.grant(t.line));
    await t.ask(bob, { before: knock(alice.key) });
    await alice.run(p.remove(grant));
    await t.ask(bob, { after: knock(alice.key) });
    await alice.run(p.grant(t.line));
    await t.ask(bob, { "granted again": knock(alice.key) });
  },

  async "a grant that a peer deletes"(t) {
    const [alice, bob] = await t.together(2);
    const grant = await alice.run(p.grant(t.line));
    await t.settle();
    await t.ask(bob, { delete: p.remove(grant) });
    await t.settle();
    await t.ask(bob, { after: knock(alice.key) });
  },

  async "an updated grant"(t) {
    const [alice, bob] = await t.together(2);
    const grant = await alice.run(p.grant(t.line, { secret: SECRET }));
    const entry = p.grantEntry(t.line, { secret: OTHER_SECRET });
    const update = await alice.run(
      p.host("update", { original_action_address: grant, entry, chain_top_ordering: "Strict" }),
    );
    await t.ask(bob, withEachSecret(alice.key));
    await alice.run(p.remove(update));
    await t.ask(bob, { "the update deleted": Object.values(withEachSecret(alice.key)) });
  },

  async "a grant counts only once it is committed"(t) {
    const [alice, bob] = await t.together(2);
    await bob.run(p.grant(t.line));
    await t.ask(alice, { during: [p.grant(t.line), p.call(p.remote(bob.key), knock(alice.key))] });
  },

  async "a claim is stored, found and used"(t) {
    const [alice, bob] = await t.together(2);
    await alice.run(p.grant(t.line, { secret: SECRET }));
    const claim = await bob.run(p.claim("from alice", alice.key, SECRET));
    const claims = p.query({ entry_type: ["CapClaim"], include_entries: true });
    await t.settle();
    await t.ask(bob, { claims, used: knock(alice.key, { secret: p.find(claims, "secret") }), record: p.get(claim) });
    await t.ask(alice, { record: p.get(claim) });
  },

  async "a client's call under each kind of grant"(t) {
    const alice = await t.alone();
    const signer = signerNamed("visitor");
    const visit = async (label: string): Promise<void> => {
      await t.ask(alice, { [`${label}, with its secret`]: GRANT_USED }, { signer });
      await t.ask(alice, { [`${label}, without`]: GRANT_USED }, { signer, params: { cap_secret: null } });
    };
    await visit("none");
    const kinds = {
      "assigned to another": { secret: signer.secret, assignees: [madeUp("agent")] },
      transferable: { secret: signer.secret },
      unrestricted: {},
    };
    for (const [label, terms] of Object.entries(kinds)) {
      const grant = await alice.grant(terms);
      await visit(label);
      await alice.admin.request("revoke_zome_call_capability", { action_hash: grant, cell_id: alice.cell });
    }
    await visit("revoked");
  },

  async "grants are listed, with and without the revoked"(t) {
    const alice = await t.alone();
    await alice.run(p.grant(t.line, { tag: "by the zome", functions: ["run"] }));
    const grant = await t.note("granted", alice.grant({ tag: "doomed", secret: SECRET }));
    await t.note(
      "revoked",
      alice.admin.exchange("revoke_zome_call_capability", { action_hash: grant, cell_id: alice.cell }),
    );
    for (const include_revoked of [false, true]) {
      const request = { installed_app_id: alice.appId, include_revoked };
      await t.note(`include_revoked: ${include_revoked}`, alice.admin.exchange("list_capability_grants", request));
    }
  },

  async "granting, revoking and listing what is not there"(t) {
    const alice = await t.alone();
    const revoke = (action_hash: Uint8Array, cell_id = alice.cell): Promise<unknown> =>
      alice.admin.request("revoke_zome_call_capability", { action_hash, cell_id });
    const grant = await alice.grant({});
    await t.note("grant in no cell", alice.grant({}, [madeUp("dna"), alice.key]));
    await t.note("revoke in no cell", revoke(grant, [madeUp("dna"), alice.key]));
    await t.note("revoke nothing", revoke(madeUp("action")));
    await t.note("revoke a note", revoke(await alice.run(p.create("a"))));
    await revoke(grant);
    await t.note("revoke twice", revoke(grant));
    await t.note(
      "list no app",
      alice.admin.request("list_capability_grants", { installed_app_id: "absent", include_revoked: true }),
    );
  },

  async "a call's signature, nonce and expiry"(t) {
    const alice = await t.alone();
    await alice.authorise();
    const send = (call: object): Promise<unknown> => alice.app.exchange("call_zome", call);
    const call = alice.signed(1);
    await t.note("first", send(call));
    await t.note("replayed", send(call));
    await t.note("wrong signature", send({ ...alice.signed(1), signature: filled(64, 3) }));
    await t.note("no parameters", send({ bytes: filled(1, 1), signature: filled(64, 3) }));
    const nowUs = t.backend.clock.nowUs();
    await t.note("expired", send(alice.signed(1, { params: { expires_at: nowUs - 1_000_000 } })));
    await t.note("valid for a day", send(alice.signed(1, { params: { expires_at: nowUs + 86_400e6 } })));
  },
};
