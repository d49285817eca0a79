import * as p from "../../../fixtures/probe/probe.js";
import type { Agent } from "../harness/agent.js";
import { filled, madeUp } from "../harness/bytes.js";
import { only, type Topic } from "../harness/run.js";

const LISTEN = { functions: ["recv_remote_signal"] };
const TELL_WHO = p.emitSignal([p.me, p.host("call_info")]);

const sendDirect = (from: Agent, agents: unknown[], signal: unknown, cap_secret: unknown = null): Promise<unknown> =>
  from.app.exchange("send_direct_signal", { dna_hash: from.cell[0], agents, signal, cap_secret });

export const signals: Topic = {
  async "signals arrive in order, with their cell and zome"(t) {
    const alice = await t.alone({ hasSecondZomes: true, roles: ["probe", "other"] });
    const second = p.call(p.THIS_CELL, p.emitSignal(2), { zome: "probe_too" });
    await t.ask(alice, {
      answers: [p.emitSignal({ first: [1] }), second, p.call(p.role("other"), p.emitSignal(null))],
    });
    await t.signals(alice, 3);
    await t.note("signals", alice.app.signals);
  },

  async "a signal is delivered although its call fails"(t) {
    const alice = await t.alone();
    await t.ask(alice, {
      error: [p.emitSignal("before an error"), p.fail("on purpose")],
      panic: [p.emitSignal("before a panic"), p.panic],
    });
    await t.note("signals", t.signals(alice, 2));
  },

  async "a signal goes to every connection of its app, and to no other app"(t) {
    const alice = await t.alone();
    const bob = await t.alone({ host: alice.host });
    const second = await alice.host.connectApp(await alice.host.token(alice.appId));
    await alice.run(p.emitSignal("alice's"));
    await bob.run(p.emitSignal("bob's"));
    await t.eventually("the second connection's signal", () => second.signals.length > 0);
    await t.note("signals", [await t.signals(alice, 1), await t.signals(bob, 1), second.signals]);
    second.close();
  },

  async "a remote signal reaches those who have granted it"(t) {
    const [alice, bob, carol] = await t.together(3);
    await bob.run(p.grant(t.line, LISTEN));
    await t.ask(alice, { answer: p.sendRemoteSignal([madeUp("agent"), carol.key, bob.key], TELL_WHO) });
    await t.note("bob", t.signals(bob, 1));
    await t.linger();
    await t.note("the others", [alice.signals, carol.signals]);
  },

  async "a remote signal to oneself, and to nobody"(t) {
    const [alice] = await t.together(2);
    await t.ask(alice, { nobody: p.sendRemoteSignal([], TELL_WHO), oneself: p.sendRemoteSignal([p.me], TELL_WHO) });
    await t.note("signals", t.signals(alice, 1));
  },

  async "a remote signal to one agent twice"(t) {
    const [alice, bob] = await t.together(2);
    await bob.run(p.grant(t.line, LISTEN));
    await alice.run(p.sendRemoteSignal([bob.key, bob.key], p.emitSignal("once?")));
    await t.signals(bob, 1);
    await t.linger();
    await t.note("signals", bob.signals);
  },

  async "a remote signal leaves although its call fails, and its receiver may write"(t) {
    const [alice, bob] = await t.together(2);
    await bob.run(p.grant(t.line, LISTEN));
    const written = p.createLink(p.me, p.me, { tag: p.pack({ post_commit: p.quote(p.emitSignal(p.input)) }) });
    await t.ask(alice, { failure: [p.sendRemoteSignal([bob.key], written), p.fail("on purpose")] });
    await t.note("signals", t.signals(bob, 1));
  },

  async "a remote signal goes to the zome of the sender's name"(t) {
    const [alice, bob] = await t.together(2, { hasSecondZomes: true });
    await bob.run(p.grant(t.line));
    await alice.run(p.sendRemoteSignal([bob.key], p.emitSignal(1)), { zome: "probe_too" });
    await t.signals(bob, 1);
    await t.note("signals", bob.app.signals);
  },

  "a direct signal needs a grant": only("0.7", async (t) => {
    const [alice, bob] = await t.together(2);
    await bob.run(p.grant(t.line));
    await t.note("without a grant", sendDirect(alice, [bob.key], [0]));
    await t.linger();
    const grant = { cell_id: bob.cell, tag: "direct", constraint: { type: "unrestricted" } };
    await t.note("granted", bob.app.exchange("grant_direct_signal_capability", grant));
    await t.note("with a grant", sendDirect(alice, [bob.key], [1, 2, 3]));
    await t.eventually("the signal", () => bob.app.signals.length > 0);
    await t.note("signals", bob.app.signals);
    await t.note(
      "grants",
      bob.admin.request("list_capability_grants", { installed_app_id: bob.appId, include_revoked: true }),
    );
  }),

  "a direct signal under a grant with a secret": only("0.7", async (t) => {
    const [alice, bob] = await t.together(2);
    const constraint = { type: "transferable", value: { secret: filled(64, 1) } };
    await t.note(
      "granted",
      bob.admin.exchange("grant_direct_signal_capability", { cell_id: bob.cell, tag: "", constraint }),
    );
    await sendDirect(alice, [bob.key], [0], filled(64, 2));
    await sendDirect(alice, [bob.key], [1], filled(64, 1));
    await t.eventually("the signal", () => bob.app.signals.length > 0);
    await t.linger();
    await t.note("signals", bob.app.signals);
    await t.ask(alice, { "it grants no call": p.call(p.remote(bob.key), 1, { secret: filled(64, 1) }) });
  }),

  "a direct signal that cannot be sent": only("0.7", async (t) => {
    const [alice, bob] = await t.together(2);
    await t.note("to nobody", sendDirect(alice, [], [1]));
    await t.note("to a stranger", sendDirect(alice, [madeUp("agent")], [1]));
    await t.note("too large", sendDirect(alice, [bob.key], Array(1024 * 1024 + 1).fill(1)));
    await t.note(
      "in another DNA",
      alice.app.request("send_direct_signal", { dna_hash: madeUp("dna"), agents: [bob.key], signal: [1] }),
    );
    const grant = { cell_id: bob.cell, tag: "", constraint: { type: "unrestricted" } };
    await t.note("a grant in another's cell", alice.app.request("grant_direct_signal_capability", grant));
  }),
};
