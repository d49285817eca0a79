import type { EventLog } from "../../trace/index.js";
import { History, type Signal } from "../history/history.js";
import { mentions, missesOf, type Miss } from "../history/reads.js";
import { placeOnChain } from "../run/impose.js";
import type { Body, Run } from "../run/run.js";
import type { Inquiry } from "./inquiry.js";

/** Each costs a run. */
const MOST_RECORDS_TRIED = 8;

/** What a failure depends on, beyond its deviations. */
export interface Causes {
  history: History;
  /** For each record that had to be late, the last read that missed it. */
  misses: Miss[];
  /** A signal without which the read of that miss would not have been made so soon. */
  herald?: { signal: Signal; miss: Miss };
}

/** A hold delays more than it needs to. This lets each record through in turn, to see which the failure needs. */
export async function causesOf(inquiry: Inquiry, failing: Run, calm: History): Promise<Causes> {
  const history = new History(failing.log as EventLog);
  const unusual = unusualMisses(history, calm);
  const byRecord = new Map(unusual.map((miss) => [placeOnChain(miss.op.record.action), miss]));

  // A link that is let through alone would only have the same call fail for want of its target.
  const withTarget = (place: string): string[] => {
    const { action } = (byRecord.get(place) as Miss).op.record;
    const named = action.type === "CreateLink" ? history.records.get(action.target) : undefined;
    const target = named && placeOnChain(named.action);
    return target && !byRecord.has(target) ? [place, target] : [place];
  };
  const spared = new Set<string>();
  const isHeld = failing.deviations.some((deviation) => deviation.type === "hold" && deviation.kind === "data");
  const places = isHeld ? [...byRecord.keys()] : [];
  // The oldest go together, so that a long history costs no more runs than a short one.
  const groups = [places.slice(0, -MOST_RECORDS_TRIED), ...places.slice(-MOST_RECORDS_TRIED).map((place) => [place])];
  for (const group of groups.filter(({ length }) => length > 0)) {
    const run = await inquiry.attempt(failing.deviations, false, {
      spared: new Set([...spared, ...group].flatMap(withTarget)),
    });
    if (run) for (const place of group) spared.add(place);
  }
  const needed = [...byRecord].flatMap(([place, miss]) => (spared.has(place) ? [] : [miss]));
  const misses =
    needed.length > 0 || !isHeld ? needed : await shiftedMisses(inquiry, failing, history, [...byRecord.values()]);
  return { history, misses, herald: await heraldOf(inquiry, failing, history, misses) };
}

async function heraldOf(inquiry: Inquiry, failing: Run, history: History, misses: Miss[]): Promise<Causes["herald"]> {
  const [herald] = misses.flatMap((miss) => {
    const { node, index, hash } = miss.read;
    const names = ({ payload }: Signal): boolean =>
      mentions(payload, miss.op.record.hash) || (!miss.read.links && mentions(payload, hash));
    const signal = history.signals.find((one) => one.from && one.node === node && one.index < index && names(one));
    return signal ? [{ signal, miss }] : [];
  });
  if (!herald || !inquiry.hasTime()) return undefined;
  // The test may have had the hash from the writer all along, and never have listened.
  const body: Body = (scenario) => {
    scenario.network.drop({ kind: "signal", where: ({ to }) => to === herald.signal.node });
    return inquiry.subject.body(scenario);
  };
  return inquiry.failsAlike(await inquiry.follow(failing.deviations, false, { body })) ? undefined : herald;
}

function allMisses(history: History): Miss[] {
  const reads = history.calls.flatMap((call) => call.reads).sort((one, other) => one.index - other.index);
  return missesOf(history, reads);
}

/** Those that the calm run lacks. A call that it never made, such as a later poll, is compared with others of its function. */
function unusualMisses(history: History, calm: History): Miss[] {
  const keyOf = ({ read, op }: Miss, call: string): string => `${read.node} ${call} ${placeOnChain(op.record.action)}`;
  const moments = new Set(calm.calls.map(({ moment }) => moment));
  const usual = new Set<string>();
  for (const miss of allMisses(calm)) {
    const { fn, root } = miss.read.call;
    usual.add(keyOf(miss, fn)).add(keyOf(miss, root.moment ?? fn));
  }
  return allMisses(history).filter((miss) => {
    const { fn, root } = miss.read.call;
    return !usual.has(keyOf(miss, root.moment && moments.has(root.moment) ? root.moment : fn));
  });
}

/** Each miss was cleared, but may only have given way to a further one. If the failure needs data to be late at all, the last call's misses stand. */
async function shiftedMisses(inquiry: Inquiry, failing: Run, history: History, misses: Miss[]): Promise<Miss[]> {
  if (misses.length === 0 || !inquiry.hasTime()) return [];
  const everything = new Set([...history.records.values()].map(({ action }) => placeOnChain(action)));
  if (inquiry.failsAlike(await inquiry.follow(failing.deviations, false, { spared: everything }))) return [];
  return misses.filter(({ read }) => read.call.root === misses.at(-1)?.read.call.root);
}
