import * as p from "../../../fixtures/probe/probe.js";
import { madeUp } from "../harness/bytes.js";
import type { Topic } from "../harness/run.js";

const TWO_ROLES = { roles: ["probe", "other"] };
const OTHER = p.role("other");
const INVALID = p.create(p.validatedBy({ Invalid: "never" }));
const WHO = [p.me, p.host("call_info")];

export const calls: Topic = {
  async "a call to the same cell shares the caller's writes"(t) {
    const alice = await t.alone({ hasSecondZomes: true });
    const inner = [WHO, p.get(p.entryHash("outer")), p.create("inner", { zomeIndex: 1 })];
    await t.ask(alice, {
      both: [p.create("outer"), p.call(p.THIS_CELL, inner, { zome: "probe_too" }), p.get(p.entryHash("inner"))],
    });
  },

  async "the writes of an inner call that fails"(t) {
    await t.ask(await t.alone(), {
      caught: [p.attempt(p.call(p.THIS_CELL, [p.create("inner"), p.fail("inside")])), p.get(p.entryHash("inner"))],
      uncaught: p.call(p.THIS_CELL, p.fail("inside")),
      "the outer fails": [p.call(p.THIS_CELL, p.create("lost")), p.fail("outside")],
    });
  },

  async "an inner call validates what has been written so far"(t) {
    await t.ask(await t.alone(), {
      "its own": p.fail(p.at(p.attempt(p.call(p.THIS_CELL, INVALID)), "Err", "error")),
      "the caller's": p.fail(p.last(INVALID, p.variant(p.attempt(p.call(p.THIS_CELL, 1))))),
    });
  },

  async "one's own cell by its id and by its role"(t) {
    const alice = await t.alone();
    const seen = p.get(p.entryHash("outer"));
    await t.ask(alice, {
      both: [p.create("outer"), p.call(p.otherCell(alice.cell), seen), p.call(p.role("probe"), seen)],
    });
  },

  async "a call to another role commits on its own"(t) {
    const alice = await t.alone(TWO_ROLES);
    await t.ask(alice, {
      "runs its init": p.call(OTHER, [WHO, p.find(p.host("dna_info"), "hash")]),
      "the outer fails": [p.call(OTHER, p.create("kept")), p.create("lost"), p.fail("outside")],
      "by its id": p.call(p.otherCell(alice.cellOf("other")), p.get(p.entryHash("kept"))),
    });
  },

  async "a call to another role that fails"(t) {
    await t.ask(await t.alone(TWO_ROLES), {
      error: p.call(OTHER, p.fail("inside")),
      invalid: p.call(OTHER, INVALID),
      panic: p.call(OTHER, p.panic),
    });
  },

  async "a local call to what is not there"(t) {
    await t.ask(await t.alone(TWO_ROLES), {
      role: p.call(p.role("absent"), 1),
      clone: p.call(p.role("other.0"), 1),
      cell: p.call(p.otherCell([madeUp("dna"), p.me]), 1),
      zome: p.call(p.THIS_CELL, 1, { zome: "absent" }),
      function: p.call(p.THIS_CELL, 1, { fn: "absent" }),
      "another role's zome": p.call(OTHER, 1, { zome: "absent" }),
      "another role's function": p.call(OTHER, 1, { fn: "absent" }),
    });
  },

  async "a call to another agent's cell on the same conductor needs a grant"(t) {
    const alice = await t.alone();
    const bob = await t.alone({ host: alice.host, networkSeed: "another" });
    await t.ask(alice, { before: p.call(p.otherCell(bob.cell), WHO) });
    await bob.run(p.grant(t.line));
    await t.ask(alice, { after: p.call(p.otherCell(bob.cell), WHO) });
  },

  async "several calls in one host call"(t) {
    const inputs = [p.callInput(OTHER, 1), p.callInput(p.THIS_CELL, 2), p.callInput(OTHER, 3)];
    await t.ask(await t.alone(TWO_ROLES), {
      answers: p.host("call", inputs),
      none: p.host("call", []),
      "one fails": p.host("call", [p.callInput(OTHER, p.fail("first")), p.callInput(OTHER, p.create("all the same"))]),
    });
  },

  async "a remote call reads and writes as its receiver"(t) {
    const [alice, bob] = await t.together(2);
    await bob.run([p.grant(t.line), p.create("private", { type: "secret" })]);
    await t.ask(alice, { answer: p.call(p.remote(bob.key), [WHO, p.get(p.entryHash("private")), p.create("a")]) });
  },

  async "a remote call that fails"(t) {
    const [alice, bob] = await t.together(2);
    await bob.run(p.grant(t.line));
    const target = p.remote(bob.key);
    await t.ask(alice, {
      error: p.call(target, p.fail("inside")),
      invalid: p.call(target, INVALID),
      panic: p.call(target, p.panic),
      zome: p.call(target, 1, { zome: "absent" }),
      function: p.call(target, 1, { fn: "absent" }),
    });
  },

  async "a remote call to oneself, and to a stranger"(t) {
    const [alice] = await t.together(2);
    await t.ask(alice, { oneself: p.call(p.remote(p.me), WHO), stranger: p.call(p.remote(madeUp("agent")), 1) });
  },

  async "a remote call that calls back"(t) {
    const [alice, bob] = await t.together(2);
    for (const agent of t.agents) await agent.run(p.grant(t.line));
    await t.ask(alice, { answer: p.call(p.remote(bob.key), p.call(p.remote(alice.key), WHO)) });
  },

  async "a remote call runs its receiver's init"(t) {
    const options = { properties: { init: p.last(p.grant(t.line), null) } };
    const [alice, bob] = [await t.alone(options), await t.alone(options)];
    await t.meet(t.agents);
    await t.ask(alice, { answer: p.call(p.remote(bob.key), p.host("agent_info")) });
  },

  async "a strict write fails when the head has moved"(t) {
    const alice = await t.alone(TWO_ROLES);
    const intruder = (content: string): p.Script => p.call(OTHER, p.call(p.role("probe"), p.create(content)));
    await t.ask(alice, {
      "written before": [p.create("a"), intruder("first")],
      "written after": [intruder("second"), p.create("b")],
      "only read": [intruder("third"), p.host("agent_info"), p.get(p.entryHash("third")), p.length(p.query())],
      "one of two is strict": [p.create("c", { ordering: "Relaxed" }), p.create("d"), intruder("fourth")],
    });
  },

  async "relaxed writes are rebased when the head has moved"(t) {
    const alice = await t.alone(TWO_ROLES);
    const original = await alice.run(p.create("original"));
    const writes = [
      p.create("a", { ordering: "Relaxed" }),
      p.update(original, "b", "Relaxed"),
      p.remove(original, "Relaxed"),
      p.createLink(p.me, p.me, { ordering: "Relaxed" }),
    ];
    const intruder = p.call(OTHER, p.call(p.role("probe"), p.create("intruder")));
    const [returned] = await t.note("returned", alice.run<Uint8Array[][]>([writes, intruder]));
    await t.ask(alice, {
      named: p.each(returned, p.get(p.item)),
      stored: p.each(p.query({ sequence_range: { ActionSeqRange: [5, 99] } }), p.find(p.item, "content")),
    });
  },
};
