import * as p from "../../../fixtures/probe/probe.js";
import { encode } from "@msgpack/msgpack";
import { madeUp } from "../harness/bytes.js";
import type { Play, Topic } from "../harness/run.js";
import { signerNamed } from "../harness/signer.js";
import type { InstallOptions } from "../harness/trial.js";
import { MUST_GETS } from "./host-calls.js";

const ZOME = p.at(p.host("zome_info"), "name");
const STRANGER = { signer: signerNamed("stranger") };

/** By the init properties, which unlike the DNA's may hold bytes. */
const initBy = (script: p.Script): InstallOptions => ({
  properties: { init: p.evaluate(p.unpack(p.host("get_init_properties"))) },
  settings: { init_properties: encode(script) },
});

const failing =
  (script: p.Script): Play =>
  async (t) => {
    const alice = await t.alone(initBy(p.last(p.emitSignal("tried"), p.create("lost"), script)));
    await t.note("a grant", alice.authorise());
    await t.ask(alice, { "a call": 1 }, STRANGER);
    await t.note("tries", t.signals(alice, 2));
    await t.note(
      "status",
      alice.app.request<{ status: unknown }>("app_info").then(({ status }) => status),
    );
  };

export const init: Topic = {
  async "init waits for the first call, and its writes come before its mark"(t) {
    const alice = await t.alone({
      properties: { init: p.last(p.create("a"), p.emitSignal(p.host("call_info")), null) },
    });
    await t.note("before", (await alice.dump()).source_chain_dump.records.length);
    await t.ask(alice, { "even an unauthorised call": 1 }, STRANGER);
    await t.note("signals", t.signals(alice, 1));
  },

  async "init runs once under parallel first calls"(t) {
    const alice = await t.alone({ properties: { init: p.last(p.grant(t.line), p.create("once"), null) } });
    const options = { ...STRANGER, params: { cap_secret: null } };
    await t.note("answers", Promise.all([1, 2, 3, 4].map(() => alice.run(p.length(p.query()), options))));
  },

  async "each zome's init runs, in order"(t) {
    const alice = await t.alone({ hasSecondZomes: true, properties: { init: p.last(p.create(ZOME), null) } });
    await t.ask(alice, { chain: p.query({ include_entries: true }) });
  },

  async "a later zome's init does not run when an earlier one fails"(t) {
    const alice = await t.alone({
      hasSecondZomes: true,
      properties: { init: p.last(p.emitSignal(ZOME), { Fail: ZOME }) },
    });
    await t.note("a grant", alice.authorise());
    await t.linger();
    await t.note("signals", alice.signals);
  },

  "init that says Fail": failing({ Fail: "not today" }),
  "init that returns an error": failing(p.fail("not today")),
  "init that passes on a host error": failing(p.remove(madeUp("action"))),
  "init that panics": failing(p.panic),
  "init that returns no verdict": failing("Perhaps"),
  "init that writes an invalid entry": failing(p.last(p.create(p.validatedBy({ Invalid: "never" })), null)),
  "init that lacks an action": failing(MUST_GETS.must_get_action),
  "init that lacks an agent's activity": failing(MUST_GETS.must_get_agent_activity),

  async "init may call another role"(t) {
    const isFirst = p.equal(p.find(p.host("dna_info"), "network_seed"), `${t.name}: probe`);
    const script = p.last(p.when(isFirst, p.emitSignal(p.call(p.role("other"), p.create("a")))), null);
    const alice = await t.alone({ roles: ["probe", "other"], properties: { init: script } });
    await alice.authorise();
    await t.note("signals", t.signals(alice, 1));
  },

  async "init properties are for init alone"(t) {
    const properties = { init: p.last(p.emitSignal(p.host("get_init_properties")), null) };
    const alice = await t.alone({ properties, settings: { init_properties: encode({ from: "the installer" }) } });
    const bob = await t.alone({ properties, networkSeed: "without" });
    for (const agent of [alice, bob]) {
      await t.ask(agent, { "in a call": p.host("get_init_properties") });
      await t.note(`${agent.name}'s init`, t.signals(agent, 1));
    }
  },
};
