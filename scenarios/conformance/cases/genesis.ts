import * as p from "../../../fixtures/probe/probe.js";
import { encode } from "@msgpack/msgpack";
import { filled } from "../harness/bytes.js";
import type { Topic } from "../harness/run.js";
import type { InstallOptions } from "../harness/trial.js";
import { errorOf, HOST_CALLS, MUST_GETS } from "./host-calls.js";

const proof = (script: p.Script): Uint8Array => encode({ genesis_self_check: script });
const checkedBy = (script: p.Script): InstallOptions => ({ settings: { membrane_proof: proof(script) } });
const DEFERRED = { manifest: { allow_deferred_memproofs: true } };

export const genesis: Topic = {
  async "a membrane proof is kept on the chain"(t) {
    const alice = await t.alone({ settings: { membrane_proof: filled(5, 0xc1) } });
    await t.ask(alice, { action: p.find(p.at(p.query(), 1), "content") });
  },

  async "genesis_self_check is given the key and the proof"(t) {
    const given = [p.variant(p.input), p.length(p.at(p.input, "agent_key")), p.at(p.input, "membrane_proof")];
    const properties = { genesis_self_check: { Invalid: p.text(given) } };
    await t.note("with a proof", t.install({ properties, settings: { membrane_proof: filled(2, 1) } }));
    await t.note("without", t.install({ properties }));
  },

  async "each way for genesis_self_check to refuse"(t) {
    const ways = {
      invalid: { Invalid: "not a member" },
      error: p.fail("on purpose"),
      panic: p.panic,
      "host error": p.host("sys_time"),
      unresolved: { UnresolvedDependencies: { Hashes: [] } },
      "no verdict": "Perhaps",
    };
    for (const [name, script] of Object.entries(ways)) {
      const request = t.installRequest(name, checkedBy(script));
      const { admin } = await t.sharedHost(0);
      await t.note(
        name,
        admin.request("install_app", request).then(() => "installed"),
      );
      await t.note(`${name}, uninstalled`, admin.request("uninstall_app", { installed_app_id: `${name}: ${t.name}` }));
    }
  },

  async "the host functions that genesis_self_check may call"(t) {
    const all = Object.entries({ ...HOST_CALLS, ...MUST_GETS });
    // Each of these ends the callback, and so would hide the answers of the others.
    const decrypts = all.filter(([name]) => name.endsWith("_decrypt"));
    for (const [name, call] of decrypts) await t.note(name, t.install(checkedBy({ Invalid: p.text(errorOf(call)) })));
    const calls = all.filter((call) => !decrypts.includes(call));
    for (let start = 0; start < calls.length; start += 8) {
      const errors = calls.slice(start, start + 8).map(([, call]) => errorOf(call));
      await t.note(`from ${calls[start][0]}`, t.install(checkedBy({ Invalid: p.text(errors) })));
    }
  },

  async "a failed genesis that is to be ignored"(t) {
    const { admin } = await t.sharedHost(0);
    const options = { ...checkedBy({ Invalid: "not a member" }), request: { ignore_genesis_failure: true } };
    await t.note("installed", t.install(options));
    await t.note("uninstalled", admin.request("uninstall_app", { installed_app_id: `alice: ${t.name}` }));
  },

  async "validate does not run on genesis at its author"(t) {
    const refusal = p.when(p.equal(p.find(p.input, "action_seq"), 1), { Invalid: "no proof" });
    await t.ask(await t.alone({ properties: { validate: refusal } }), { "a write": p.create("a") });
  },

  async "deferred membrane proofs"(t) {
    const alice = await t.install(DEFERRED);
    await t.note("installed", alice.info);
    await alice.connect();
    await t.note("enabled early by the admin", alice.enable());
    await t.note("enabled early by the app", alice.app.request("enable_app"));
    await t.note("a grant too early", alice.authorise());
    await t.note("provided", alice.app.exchange("provide_memproofs", { probe: filled(3, 1) }));
    await t.note(
      "status",
      alice.app.request<{ status: unknown }>("app_info").then(({ status }) => status),
    );
    await t.note("enabled by the app", alice.app.exchange("enable_app"));
    await t.ask(alice, { proof: p.find(p.query(), "membrane_proof") });
  },

  async "a deferred membrane proof that is refused, then one that is not"(t) {
    const alice = await t.install(DEFERRED);
    await alice.connect();
    const provide = (proofs: object): Promise<unknown> => alice.app.request("provide_memproofs", proofs);
    const status = (): Promise<unknown> =>
      alice.app.request<{ status: unknown }>("app_info").then((info) => info.status);
    await t.note("refused", provide({ probe: proof({ Invalid: "not a member" }) }));
    await t.note("status after that", status());
    await t.note("none at all", provide({}));
    await t.note("status at last", status());
  },

  async "a proof given at once is not deferred"(t) {
    const alice = await t.install({ ...DEFERRED, settings: { membrane_proof: filled(1, 1) } });
    await t.note("status", alice.info.status);
  },

  async "proofs for an app that does not wait for them"(t) {
    const alice = await t.alone();
    await t.note("provided", alice.app.request("provide_memproofs", { probe: filled(1, 1) }));
    await t.note(
      "status",
      alice.app.request<{ status: unknown }>("app_info").then(({ status }) => status),
    );
  },
};
