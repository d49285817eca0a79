import * as p from "../../../fixtures/probe/probe.js";
import type { Topic } from "../harness/run.js";
import { unordered } from "../records/normalise.js";
import { errorOf, HOST_CALLS, MUST_GETS } from "./host-calls.js";

const ZOME = p.at(p.host("zome_info"), "name");
const REPORTING = { properties: { post_commit: p.emitSignal([ZOME, p.input]) } };
const thenRun = (script: p.Script): p.Script => p.create({ post_commit: p.quote(script) });

export const postCommit: Topic = {
  async "post_commit runs once for each commit, with all its actions"(t) {
    const alice = await t.alone(REPORTING);
    await alice.authorise();
    await t.linger();
    await t.note("after init and a grant", alice.signals);
    const before = alice.signals.length;
    await t.ask(alice, { read: p.me, failure: [p.create("lost"), p.fail("on purpose")] });
    await alice.run([p.remove(p.create("a")), p.create("s", { type: "secret" }), p.createLink(p.me, p.me)]);
    await t.signals(alice, before + 1);
    await t.linger();
    await t.note("after three calls", alice.signals.slice(before));
  },

  async "post_commit runs in the zome that was called, and after init in all"(t) {
    const alice = await t.alone({ ...REPORTING, hasSecondZomes: true });
    await alice.authorise();
    await t.note("after init", unordered(await t.signals(alice, 2)));
    await alice.run(p.call(p.THIS_CELL, p.create("a"), { zome: "probe_too" }));
    await t.signals(alice, 3);
    await t.linger();
    await t.note("after an inner call's write", alice.signals.slice(2));
  },

  async "post_commit sees the committed chain"(t) {
    const alice = await t.alone({ properties: { post_commit: reportOn("Create") } });
    await alice.run(p.create("a"));
    await t.note("signals", t.signals(alice, 1));
  },

  async "the host functions that post_commit may call"(t) {
    const [alice] = await t.together(2, { properties: { post_commit: FROM_ENTRY } });
    const calls = Object.entries({ ...HOST_CALLS, ...MUST_GETS }).map(([name, call]) => [name, errorOf(call)]);
    await alice.run(thenRun(p.emitSignal(Object.fromEntries(calls))));
    const [, errors] = await t.signals(alice, 2);
    for (const [name, error] of Object.entries(errors as object)) await t.note(name, error);
  },

  async "post_commit may write by calling a function"(t) {
    const alice = await t.alone({ properties: { post_commit: FROM_ENTRY } });
    await alice.run(thenRun(p.emitSignal(p.call(p.THIS_CELL, p.create("afterwards")))));
    await t.note("signals", t.signals(alice, 1));
  },

  async "a failure in post_commit changes nothing"(t) {
    const alice = await t.alone({ properties: { post_commit: FROM_ENTRY } });
    await t.ask(alice, {
      error: thenRun(p.fail("on purpose")),
      panic: thenRun(p.panic),
      next: thenRun(p.emitSignal("alive")),
    });
    await t.note("signals", t.signals(alice, 1));
  },
};

const FIRST_HASH = p.at(p.input, 0, "hashed", "hash");

/** Runs the script in the first action's entry. */
const FROM_ENTRY = p.last(
  p.set("entry", p.at(p.get(FIRST_HASH, "Local"), "entry", "Present", "entry")),
  p.when(p.variable("entry"), p.evaluate(p.at(p.unpack(p.variable("entry")), "post_commit"))),
);

function reportOn(type: string): p.Script {
  const report = p.emitSignal([p.get(FIRST_HASH), p.host("agent_info"), p.host("call_info")]);
  return p.when(p.equal(p.find(p.input, "type"), type), report);
}
