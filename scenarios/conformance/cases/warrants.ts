import * as p from "../../../fixtures/probe/probe.js";
import type { Agent } from "../harness/agent.js";
import { madeUp } from "../harness/bytes.js";
import { field } from "../harness/fields.js";
import { only, type Play, type Topic } from "../harness/run.js";
import type { Trial } from "../harness/trial.js";

interface Activity {
  status: unknown;
  warrants: unknown[];
}

const IS_ACTIVITY = p.when(
  p.equal(p.variant(p.input), "AgentActivity"),
  true,
  p.equal(p.variant(p.input), "RegisterAgentActivity"),
);
const INVALID = p.create(p.validatedBy({ Invalid: "never" }));

/** Alice is honest, and Bob's conductor is not. Alice has a conductor of her own, since it may come to block his. */
async function honestAndCheat(t: Trial, properties?: p.ProbeProperties): Promise<Agent[]> {
  const agents = [await t.alone({ host: await t.ownHost(), properties }), await t.cheat({ properties })];
  await t.meet(agents);
  for (const agent of agents) await agent.authorise();
  await t.settle();
  return agents;
}

/** Which ops are warranted depends on how many arrive before the block, so only the first warrant's gist is noted. */
async function noteWarrant(t: Trial, judge: Agent, accused: Agent): Promise<void> {
  const activity = await t.eventually("a warrant", async () => {
    const answer = await judge.run<Activity>(p.getActivity(accused.key, {}, "Full", "Local"));
    return answer.warrants.length > 0 && answer;
  });
  const [warrant] = activity.warrants;
  const gist = ["author", "warrantee", "action", "action_author", "chain_author", "reason", "seq"];
  await t.note("warrant", Object.fromEntries(gist.map((name) => [name, field(warrant, name)])));
  await t.note("its fields", Object.keys(field(warrant, "data")));
}

const caught =
  (write: p.Script): Play =>
  async (t) => {
    const [alice, bob] = await honestAndCheat(t);
    await t.note("written", bob.run(write));
    await noteWarrant(t, alice, bob);
  };

export const warrants: Topic = {
  async "an invalid entry is rejected and warranted"(t) {
    const [alice, bob] = await honestAndCheat(t);
    const action = await bob.run(INVALID);
    const entry = await bob.run(p.find(p.get(action), "entry_hash"));
    await noteWarrant(t, alice, bob);
    await t.eventually("the record's verdict", () =>
      alice.run(p.getDetails(action, "Local")).then((details) => details !== null),
    );
    await t.linger();
    const dependent = p.validatedBy(p.last(p.host("must_get_valid_record", action), "Valid"));
    await t.ask(alice, {
      get: [p.get(action, "Local"), p.get(entry, "Local")],
      "details of the record": p.getDetails(action, "Local"),
      "details of the entry": p.getDetails(entry, "Local"),
      must_get_action: p.host("must_get_action", action),
      must_get_valid_record: p.host("must_get_valid_record", action),
      "a dependent write": p.create(dependent),
    });
  },

  async "an action whose activity is rejected makes the chain invalid"(t) {
    const validate = p.when(IS_ACTIVITY, p.when(p.equal(p.find(p.input, "action_seq"), 6), { Invalid: "too many" }));
    const [alice, bob] = await honestAndCheat(t, { validate });
    await bob.run([p.create("a"), p.create("b")]);
    await noteWarrant(t, alice, bob);
    await t.linger();
    const activity = await alice.run<Activity>(p.getActivity(bob.key, {}, "Full", "Local"));
    await t.note("activity", {
      ...activity,
      warrants: activity.warrants.map((warrant) => field(warrant, "chain_op_type")),
    });
  },

  "a tag that is too large is warranted": caught(p.createLink(p.me, p.me, { tag: p.bytes(1001) })),
  "a write after the close is warranted": caught([p.host("close_chain", { new_target: null }), p.create("a")]),

  async "whether an invalid link is listed"(t) {
    const [alice, bob] = await honestAndCheat(t);
    await bob.run(p.createLink(madeUp("entry"), p.me, { tag: p.pack(p.validatedBy({ Invalid: "never" })) }));
    await noteWarrant(t, alice, bob);
    await t.linger();
    await t.ask(alice, {
      links: p.getLinks(madeUp("entry"), {}, "Local"),
      details: p.getLinkDetails(madeUp("entry"), {}, "Local"),
    });
  },

  async "what an invalid delete does to its record"(t) {
    const validate = p.when(p.equal(p.find(p.input, "action_seq"), 6), { Invalid: "no deleting" });
    const [alice, bob] = await honestAndCheat(t, { validate });
    const action = await bob.run(p.create("a"));
    await t.settle();
    await bob.run(p.remove(action));
    await noteWarrant(t, alice, bob);
    await t.linger();
    await t.ask(alice, {
      get: [p.get(action, "Local"), p.get(p.entryHash("a"), "Local")],
      details: [p.getDetails(action, "Local"), p.getDetails(p.entryHash("a"), "Local")],
    });
  },

  async "a warranted agent is blocked"(t) {
    const [alice, bob] = await honestAndCheat(t);
    await bob.run(INVALID);
    await noteWarrant(t, alice, bob);
    await t.linger();
    const later = await bob.run(p.create("honest now"));
    await t.linger();
    await t.ask(alice, { "his later record": p.get(later, "Local"), "a call to him": p.call(p.remote(bob.key), 1) });
  },

  async "an op waits for a dependency, and is taken when that comes"(t) {
    const [alice, bob] = await honestAndCheat(t);
    const action = await bob.run(
      p.create(p.validatedBy(p.last(p.host("must_get_entry", p.entryHash("awaited")), "Valid"))),
    );
    await t.eventually(
      "the ops to wait",
      async () => (await alice.dump()).integration_dump.validation_limbo.length > 0,
    );
    await t.linger();
    await t.ask(alice, { waiting: p.get(action, "Local") });
    await alice.run(p.create("awaited"));
    await t.note(
      "taken",
      t.eventually("the record", async () => (await alice.run(p.get(action, "Local"))) ?? undefined),
    );
  },

  "a second genesis with the same key forks the chain": only("0.7", async (t) => {
    const [alice, bob] = await honestAndCheat(t);
    await bob.readChains();
    await bob.admin.request("uninstall_app", { installed_app_id: bob.appId });
    const again = await t.alone({ host: bob.host, request: { agent_key: bob.key } });
    const fork = await t.eventually("the fork", async () => {
      const activity = await alice.run<Activity>(p.getActivity(bob.key, {}, "Status", "Local"));
      return field<Record<string, unknown> | undefined>(activity.status, "Forked");
    });
    await t.note("fields", Object.keys(fork));
    // Gossip brings his first chain back to him, and how much of it by now is chance.
    await bob.admin.request("uninstall_app", { installed_app_id: again.appId });
  }),

  "grafting cuts a chain back": only("0.6", async (t) => {
    const alice = await t.alone();
    const [record] = await alice.run<unknown[]>(
      p.query({ sequence_range: { ActionSeqRange: [4, 4] }, include_entries: true }),
    );
    await alice.run(p.create("cut off"));
    await t.note(
      "grafted",
      alice.admin.exchange("graft_records", { cell_id: alice.cell, validate: false, records: [record] }),
    );
  }),
};
