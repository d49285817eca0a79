import * as p from "../../../fixtures/probe/probe.js";
import type { Topic } from "../harness/run.js";

const SCHEDULE = p.host("schedule", "scheduled");
const SOON = { Ephemeral: { secs: 0, nanos: 1_000_000 } };
const EVERY_SECOND = { Persisted: "* * * * * * *" };

/** Each run adds an action to the chain, of which genesis, init and the grant have made five. */
const untilRun = (runs: number, next: p.Script): p.Script =>
  p.last(p.create(p.input), p.emitSignal(p.input), p.when(p.less(p.length(p.query()), 5 + runs), next));

export const schedule: Topic = {
  async "an ephemeral schedule runs until it returns none"(t) {
    const alice = await t.alone({ properties: { scheduled: untilRun(3, SOON) } });
    await t.ask(alice, { answer: SCHEDULE });
    await t.signals(alice, 3);
    await t.linger();
    await t.note("signals", alice.signals);
  },

  async "a cron schedule runs until it returns none"(t) {
    const alice = await t.alone({ properties: { scheduled: untilRun(2, EVERY_SECOND) } });
    await alice.run(SCHEDULE);
    await t.signals(alice, 2);
    await t.linger(1_200);
    await t.note("signals", alice.signals);
  },

  async "a scheduled function is called by its own agent"(t) {
    const alice = await t.alone({ properties: { scheduled: p.emitSignal(p.host("call_info")) } });
    await alice.run(SCHEDULE);
    await t.note("signals", t.signals(alice, 1));
  },

  async "scheduling twice is scheduling once"(t) {
    const alice = await t.alone({
      properties: { scheduled: p.emitSignal("first"), scheduled_too: p.emitSignal("second") },
    });
    await alice.run([SCHEDULE, SCHEDULE, p.host("schedule", "scheduled_too")]);
    await t.signals(alice, 2);
    await t.linger();
    await t.note("signals", alice.signals.toSorted());
  },

  async "the next tick waits for a slow function"(t) {
    const scheduled = p.last(p.sleep(400), p.emitSignal("slow"));
    const isFirstRun = p.equal(p.input, null);
    const scheduled_too = p.when(isFirstRun, SOON, p.emitSignal("the other's second run"));
    const alice = await t.alone({ host: await t.ownHost(), properties: { scheduled, scheduled_too } });
    await alice.run([SCHEDULE, p.host("schedule", "scheduled_too")]);
    await t.note("signals", t.signals(alice, 2));
  },

  async "a call that fails schedules nothing"(t) {
    const alice = await t.alone({ properties: { scheduled: p.emitSignal("ran") } });
    await t.ask(alice, {
      failure: [SCHEDULE, p.fail("on purpose")],
      "an absent function": p.host("schedule", "absent"),
    });
    await t.linger();
    await t.note("signals", alice.signals);
  },

  async "init may schedule"(t) {
    const alice = await t.alone({ properties: { init: p.last(SCHEDULE, null), scheduled: p.emitSignal("ran") } });
    await alice.authorise();
    await t.note("signals", t.signals(alice, 1));
  },

  async "a schedule ends with an error or a wrong cron text"(t) {
    const scheduled = p.last(p.emitSignal("error"), p.fail("on purpose"));
    const scheduled_too = p.last(p.emitSignal("cron"), { Persisted: "every so often" });
    const alice = await t.alone({ properties: { scheduled, scheduled_too } });
    await alice.run([SCHEDULE, p.host("schedule", "scheduled_too")]);
    await t.signals(alice, 2);
    await t.linger();
    await t.note("signals", alice.signals.toSorted());
  },

  async "only a cron schedule survives a restart"(t) {
    const scheduled = p.last(p.emitSignal("cron"), EVERY_SECOND);
    const scheduled_too = p.last(p.emitSignal("ephemeral"), SOON);
    const alice = await t.alone({ host: await t.ownHost(), properties: { scheduled, scheduled_too } });
    await alice.run([SCHEDULE, p.host("schedule", "scheduled_too")]);
    await t.eventually("a second run", () => alice.signals.filter((signal) => signal === "cron").length > 1);
    await alice.host.stop();
    await alice.host.start();
    await alice.connect();
    await t.signals(alice, 1);
    await t.linger();
    await t.note("after the restart", [...new Set(alice.signals)]);
  },
};
