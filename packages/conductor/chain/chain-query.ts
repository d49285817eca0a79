import {
  behaviourOf,
  entryHashOf,
  entryTypeOf,
  type ActionHash,
  type ChainQuery,
  type ChainRange,
  type ChainRecord,
  type EntryType,
  type SignedAction,
} from "../../protocol/index.js";
import { HostError } from "../../ribosome/index.js";
import type { Workspace } from "./workspace.js";

/** The host function `query`. As in Holochain, this call's own writes come last even in descending order. */
export function queryChain({ chain, records: written }: Workspace, query: ChainQuery): ChainRecord[] {
  const { range } = query;
  const committed = range.kind === "seqs" ? chain.records.slice(range.from, range.to + 1) : [...chain.records];
  const records = (query.descending ? committed.reverse() : committed).concat(written);
  const actions = records.map((record) => record.signed);
  const bySigned = new Map(records.map((record) => [record.signed, record]));
  const { walksHashRanges } = behaviourOf(chain.codec.line);
  const matching = walksHashRanges ? filterActions(actions, query) : filterInOrder(actions, query);
  return matching.map((signed) => ({
    signed,
    entry: query.includeEntries ? (bySigned.get(signed)?.entry ?? null) : null,
  }));
}

function filterInOrder(actions: SignedAction[], query: ChainQuery): SignedAction[] {
  const { range } = query;
  for (const named of namedBy(range)) {
    if (!actions.some(({ hash }) => hash === named)) throw new HostError("Query returned no rows");
  }
  if (range.kind === "hashes" && seqOf(actions, range.from) > seqOf(actions, range.to)) return [];
  const matching = new Set(filterActions(actions, query));
  return actions.filter((signed) => matching.has(signed));
}

/** A range given by hashes is walked from its end, and comes back in that order. */
export function filterActions(actions: SignedAction[], query: ChainQuery): SignedAction[] {
  const { actionTypes, entryTypes, entryHashes } = query;
  return inRange(actions, query.range).filter(({ action }) => {
    if (actionTypes && !actionTypes.includes(action.type)) return false;
    if (entryTypes && !entryTypes.some((type) => isSameEntryType(type, entryTypeOf(action)))) return false;
    return !entryHashes || entryHashes.some((hash) => hash === entryHashOf(action));
  });
}

export function isSameEntryType(one: EntryType, other: EntryType | null): boolean {
  if (one.kind !== "App" || other?.kind !== "App") return one.kind === other?.kind;
  return (
    one.zomeIndex === other.zomeIndex && one.entryIndex === other.entryIndex && one.visibility === other.visibility
  );
}

function inRange(actions: SignedAction[], range: ChainRange): SignedAction[] {
  if (range.kind === "all") return actions;
  if (range.kind === "seqs") return actions.filter(({ action }) => range.from <= action.seq && action.seq <= range.to);
  const byHash = new Map<ActionHash | null, SignedAction>(actions.map((signed) => [signed.hash, signed]));
  const walked: SignedAction[] = [];
  for (let next = byHash.get(range.to); next; next = byHash.get(next.action.prev)) {
    walked.push(next);
    if (range.kind === "hashes" ? next.hash === range.from : walked.length > range.before) break;
  }
  return walked;
}

function namedBy(range: ChainRange): ActionHash[] {
  if (range.kind === "hashes") return [range.from, range.to];
  return range.kind === "ending" ? [range.to] : [];
}

function seqOf(actions: SignedAction[], hash: ActionHash): number {
  return actions.find((signed) => signed.hash === hash)?.action.seq ?? 0;
}
