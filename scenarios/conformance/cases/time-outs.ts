import * as p from "../../../fixtures/probe/probe.js";
import type { Agent } from "../harness/agent.js";
import { madeUp } from "../harness/bytes.js";
import type { Topic } from "../harness/run.js";
import type { Trial } from "../harness/trial.js";

/** No answer names it. Holochain's transport gets three eighths of it to connect, so there it cannot be short. */
const timeoutMsOf = (t: Trial): number => (t.backend.name === "holochain" ? 8_000 : 500);

/** Bob holds nothing, so he has to ask Alice and Carol, whose conductors the case may stop. */
async function askerAndAuthorities(t: Trial): Promise<Agent[]> {
  const alice = await t.alone({ host: await t.ownHost() });
  await t.alone({ host: await t.ownHost({ arcs: "empty", requestTimeoutMs: timeoutMsOf(t) }) });
  const carol = await t.alone({ host: await t.ownHost() });
  await t.meet(t.agents, [alice, carol]);
  for (const agent of t.agents) await agent.authorise();
  await t.settle([alice, carol]);
  return t.agents;
}

/** All at once, so that their time-outs run together. */
async function askAtOnce(t: Trial, agent: Agent, scripts: Record<string, p.Script>): Promise<void> {
  const answers = await Promise.all(Object.values(scripts).map((script) => agent.run(p.attempt(script))));
  for (const [place, label] of Object.keys(scripts).entries()) await t.note(label, answers[place]);
}

export const timeOuts: Topic = {
  async "requests to peers that have stopped"(t) {
    const [alice, bob, carol] = await askerAndAuthorities(t);
    const action = await alice.run(p.create("a"));
    await t.settle([alice, carol]);
    for (const agent of [alice, carol]) await agent.readChains();

    await carol.host.stop();
    await askAtOnce(t, bob, {
      call_remote: p.call(p.remote(carol.key), 1),
      "a get that the other authority answers": p.get(action),
      "a get that the other has nothing for": p.get(madeUp("action")),
    });

    await alice.host.stop();
    await askAtOnce(t, bob, {
      get: p.get(madeUp("action")),
      get_details: p.getDetails(action),
      get_links: p.getLinks(action),
      count_links: p.countLinks(action),
      get_agent_activity: p.getActivity(alice.key),
      must_get_action: p.host("must_get_action", madeUp("action")),
      "must_get_valid_record of what is cached": p.host("must_get_valid_record", action),
      must_get_agent_activity: p.mustGetActivity(alice.key, action),
      send_remote_signal: p.sendRemoteSignal([alice.key], 1),
    });
  },

  async "a remote call that has timed out goes on, and commits"(t) {
    const alice = await t.alone({ host: await t.ownHost({ requestTimeoutMs: timeoutMsOf(t) }) });
    const bob = await t.alone();
    await t.meet(t.agents);
    await bob.run(p.grant(t.line));
    await t.ask(alice, { answer: p.call(p.remote(bob.key), [p.sleep(timeoutMsOf(t) + 300), p.create("late")]) });
    const written = p.get(p.entryHash("late"), "Local");
    await t.note(
      "the write",
      t.eventually("the write", () => bob.run(p.when(written, written, false))),
    );
  },
};
