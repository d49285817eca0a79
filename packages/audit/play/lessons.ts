import { hashKind } from "../../protocol/index.js";
import { leavesOf, misfitOf, placesIn, valueAt, withValueAt } from "../../shapes/index.js";
import type { TracedCall } from "../../trace/index.js";
import { hashFor } from "../inputs/hashes.js";
import { valueFor, withValue } from "../inputs/make.js";
import { lessonOf, type Lesson, type Output, type PastCall } from "../model/lesson.js";
import { SHELF } from "../model/lore-keys.js";
import { ACTORS, isOdd, PLAYERS, sliceOf, type Step } from "../model/story.js";
import type { Fn } from "../model/subject.js";
import { hashIn, identityOf, inFormOf } from "../model/values.js";
import type { Call } from "../stage/outcome.js";
import type { Trial } from "../trial/trial.js";

const MOST_CALLS = 40;

/** Keeps the way to a call, so that a later run can start from there. */
export function keepLesson({ stage, subject, lore }: Trial, fn: Fn, last: Step, name: string): void {
  const steps = sliceOf([...stage.story.filter(({ id }) => id !== last.id), last], [last.id], true);
  const past = steps.flatMap(({ id, player, input, pauseMs, fn: called }): PastCall[] => {
    const key = subject.functions.find(
      (one) => one.role === called.role && one.zome === called.zome && one.name === called.name,
    )?.key;
    return key ? [{ player, fn: key, input, pauseMs, output: stage.outputs.get(id) }] : [];
  });
  const agents = PLAYERS.map((player): Lesson["agents"][number] => [stage.agent(player), player]);
  if (!steps.slice(0, -1).some(isOdd)) lore.keep(SHELF.lessons(fn), name, lessonOf(agents, past), past.length);
}

/** Makes a lesson's calls, with this run's values in place of the old ones. `play` gives what a call left, if it worked. */
export async function follow(
  trial: Trial,
  { agents, calls }: Lesson,
  play: (call: Call) => Promise<Output | undefined>,
): Promise<void> {
  const { stage, subject } = trial;
  const present = new Map<string, unknown>(agents.map(([identity, player]) => [identity, stage.key(player)]));
  for (const { player, fn: key, input: old, gives, pauseMs } of calls) {
    const fn = subject.functions.find((one) => one.key === key)!;
    const input = leavesOf(old).reduce((whole, { value, path }) => {
      const now = present.get(identityOf(value) ?? "");
      return now === undefined ? whole : withValueAt(whole, path, inFormOf(now, value));
    }, old);
    let call: Call = { player, fn, input, oddities: [] };
    const ask = { trial, fn, player, focus: stage.records.all.findLast(({ type }) => type.kind === "entry") };
    // A trace leaves out secrets and long values, and a record may have come from a call that was not kept.
    for (const place of placesIn(fn.input, input).reverse()) {
      const [value, { shape, field }] = [valueAt(call.input, place.path), place];
      const hash = hashIn(value);
      if (hash && hashKind(hash) === "action" && !stage.records.get(hash))
        call = withValue(call, place, inFormOf(hashFor(ask, ["action"], field), value));
      else if (misfitOf(shape, value)) call = withValue(call, place, valueFor(ask, shape, field));
    }
    if (pauseMs) await stage.pause(pauseMs);
    const output = await play({ ...call, input: call.input ?? null });
    for (const { path, identity } of gives) present.set(identity, valueAt(output, path));
  }
}

/** A lesson for each traced test that calls a function which the ones before it do not, the richest first. */
export function lessonsIn(traced: TracedCall[], functions: Fn[]): Lesson[] {
  const tests = new Map<object, { agents: string[]; calls: PastCall[] }>();
  for (const { name, input, outcome, client, records } of traced) {
    const named = functions.filter((fn) => `${fn.zome}/${fn.name}` === name);
    const fn = named.find((one) => !misfitOf(one.input, input)) ?? named[0];
    if (!client || !outcome || !fn) continue;
    const test = tests.get(client.run) ?? { agents: [], calls: [] };
    tests.set(client.run, test);
    if (!test.agents.includes(client.agent)) test.agents.push(client.agent);
    const player = ACTORS[test.agents.indexOf(client.agent) % ACTORS.length];
    // A test that polls asks the same thing many times, and only the last answer is of use.
    const previous = test.calls.at(-1);
    if (previous?.fn === fn.key && previous.player === player && records.length + previous.output!.entries.length === 0)
      test.calls.pop();
    const entries = records.flatMap(({ hash, entryHash }) => (entryHash ? { hash, entryHash } : []));
    test.calls.push({ player, fn: fn.key, input, output: { result: outcome.result, entries } });
  }

  const all = [...tests.values()].map(({ agents, calls }) => {
    const keys = calls.flatMap(({ input }) => leavesOf(input).flatMap(({ value }) => hashIn(value) ?? []));
    const everyone = [...new Set([...agents, ...keys.filter((hash) => hashKind(hash) === "agent")])];
    const firsts = new Set(new Map(calls.toReversed().map((call) => [call.fn, call])).values());
    return lessonOf(
      everyone.map((agent, index) => [agent, ACTORS[index % ACTORS.length]]),
      calls.filter((call, index) => index < MOST_CALLS || firsts.has(call)),
    );
  });
  const [lessons, met] = [[] as Lesson[], new Set<string>()];
  const gain = ({ calls }: Lesson): number => new Set(calls.map(({ fn }) => fn).filter((fn) => !met.has(fn))).size;
  for (;;) {
    const best = all.reduce<Lesson | undefined>(
      (most, one) => (gain(one) > (most ? gain(most) : 0) ? one : most),
      undefined,
    );
    if (!best) return lessons;
    lessons.push(best);
    for (const { fn } of best.calls) met.add(fn);
  }
}
