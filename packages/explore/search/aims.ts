import type { Point } from "../../scenario/index.js";
import type { EventLog } from "../../trace/index.js";
import { History, type PublishedOp, type Read } from "../history/history.js";
import { opsFor } from "../history/reads.js";
import type { Deviation } from "../model/deviation.js";
import type { SearchSettings } from "../model/options.js";
import type { Run } from "../run/run.js";

/** Deviations that are known to show some zome or client a thing that the calm run did not. */
export type Aim = Deviation[];

/** A shorter list is no loss: runs are few, and a kind's members are alike. */
const MOST_OF_A_KIND = 24;

/**
 * Reads the calm run for what is worth delaying: each op that a later read touched with no sync between them, and
 * each signal, remote call and draw of an order. Aims are sorted into kinds, so that a loop of a hundred like calls
 * gets no more runs than a call that is made once.
 */
export function aimsOf(calm: Run, settings: SearchSettings): Aim[][] {
  const kinds = new Map<string, Map<string, Deviation>>();
  const note = (kind: string, deviation: Deviation): void => {
    const members = kinds.get(kind) ?? new Map<string, Deviation>();
    if (members.size < MOST_OF_A_KIND) kinds.set(kind, members.set(JSON.stringify(deviation), deviation));
  };
  const history = new History(calm.log as EventLog);
  for (const read of history.calls.flatMap(({ reads }) => reads)) {
    for (const op of opsFor(history, read).slice(-MOST_OF_A_KIND)) {
      const kind = `${read.call.root.fn} after ${op.record.commit.call?.root.fn}`;
      for (const [form, deviation] of delaysOf(op, read, calm, history, settings)) note(`${kind}: ${form}`, deviation);
    }
  }
  for (const deviation of calm.census.rarities) {
    const { type, at } = deviation;
    note(type === "chance" ? deviation.chance : `${type} at ${at.moment.replace(/ #\d+$/, "")}`, deviation);
  }
  // Some failures take the same mishap several times over.
  return Array.from(kinds.values(), (members) => [
    ...Array.from(members.values(), (deviation) => [deviation]),
    ...(members.size > 1 ? [[...members.values()]] : []),
  ]);
}

/** The ways to keep an op from a read, by how much is kept back with it. */
function delaysOf(
  { type: opType, record }: PublishedOp,
  read: Read,
  { points, marks }: Run,
  { syncs }: History,
  { maxDelayMs, maxPartitionMs, faults }: SearchSettings,
): [form: string, Deviation][] {
  const { commit } = record;
  const [from, to] = [commit.node, read.node];
  const isSyncedBetween = syncs.some(
    ({ index, words }) => commit.index < index && index < read.index && words.includes(from) && words.includes(to),
  );
  const writer = commit.call?.root;
  const at: Point | undefined = writer?.moment
    ? { when: "before", moment: writer.moment }
    : points[marks.findLastIndex((mark) => mark <= (writer ?? commit).index)];
  if (!at || !writer || commit.index > read.index || isSyncedBetween) return [];
  const { moment } = read.call.root;
  const span = { at, ...(moment && { until: { when: "after" as const, moment } }) };
  const ageMs = (read.atUs - commit.atUs) / 1000;
  if (ageMs >= maxDelayMs) {
    const canCut = faults.partition > 0 && ageMs < maxPartitionMs;
    return canCut ? [from, to].map((node) => ["cut off", { type: "partition", node, ...span }]) : [];
  }
  const hold = { type: "hold", kind: "data", from, to, ...span } as const;
  const { seq } = record.action;
  const place = commit.records.indexOf(record);
  const what = `${record.action.type} ${record.entryName ?? ""} ${Math.min(place, 3)}`;
  const seqs: [number, number] = [seq - place, seq - place + commit.records.length - 1];
  const forms: [string, Deviation][] = [
    ["everything", hold],
    ["the commit", { ...hold, seqs }],
    [`${what} ${opType}`, { ...hold, seqs: [seq, seq], opType }],
  ];
  return commit.records.length > 1 ? [...forms, [what, { ...hold, seqs: [seq, seq] }]] : forms;
}
