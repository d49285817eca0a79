import type { ActionHash, LinkableHash } from "../model/hashes.js";
import type { ChainFilter, ChainQuery, ChainRange, GetOptions, LinkQuery } from "../model/queries.js";
import { readEntryType } from "./entries.js";
import {
  readBoolean,
  readBytes,
  readChoice,
  readCount,
  readFields,
  readHash,
  readList,
  readOptional,
  readTimestamp,
  readTuple,
  readVariant,
} from "./reading.js";

// prettier-ignore
const ACTION_TYPES = [
  "Dna", "AgentValidationPkg", "InitZomesComplete", "Create", "Update", "Delete",
  "CreateLink", "DeleteLink", "CloseChain", "OpenChain",
] as const;

/** Early 0.6 zomes leave the options out of some calls. */
export function readGetOptions(value: unknown): GetOptions {
  if (value === undefined) return { strategy: "network" };
  const options = readFields(value, "get options");
  const strategy = readChoice(options.strategy, ["Network", "Local"]) === "Local" ? "local" : "network";
  const timeoutMs = readOptional(options.timeout_ms, readCount);
  const authorities = readOptional(options.remote_agent_count, readCount);
  return { strategy, ...(timeoutMs !== null && { timeoutMs }), ...(authorities !== null && { authorities }) };
}

export function readActionHash(value: unknown): ActionHash {
  return readHash(value, "action");
}

export function readLinkable(value: unknown): LinkableHash {
  return readHash(value, "entry", "action", "external");
}

export function readLinkQuery(value: unknown): LinkQuery {
  const query = readFields(value, "a link query");
  const [kind, types] = readVariant(query.link_type, ["Types", "Dependencies"]);
  return {
    base: readLinkable(query.base_address ?? query.base),
    types: readList(types, (item) => {
      if (kind === "Dependencies") return { zomeIndex: readCount(item), linkTypes: null };
      const [zomeIndex, linkTypes] = readTuple(item, 2);
      return { zomeIndex: readCount(zomeIndex), linkTypes: readList(linkTypes, readCount) };
    }),
    tagPrefix: readOptional(query.tag_prefix, readBytes),
    after: readOptional(query.after, readTimestamp),
    before: readOptional(query.before, readTimestamp),
    author: readOptional(query.author, (agent) => readHash(agent, "agent")),
  };
}

export function readChainQuery(value: unknown): ChainQuery {
  const query = readFields(value, "a chain query");
  return {
    range: readChainRange(query.sequence_range),
    entryTypes: readOptional(query.entry_type, (list) => readList(list, readEntryType)),
    entryHashes: readOptional(query.entry_hashes, (list) => readList(list, (hash) => readHash(hash, "entry"))),
    actionTypes: readOptional(query.action_type, (list) => readList(list, (type) => readChoice(type, ACTION_TYPES))),
    includeEntries: readBoolean(query.include_entries),
    descending: readBoolean(query.order_descending),
  };
}

export function readChainFilter(value: unknown): ChainFilter {
  const filter = readFields(value, "a chain filter");
  const [kind, limit] = readVariant(filter.limit_conditions, [
    "ToGenesis",
    "Take",
    "UntilHash",
    "UntilTimestamp",
    "Multiple",
  ]);
  const [take, hashes, timestamp] =
    kind === "Multiple"
      ? readTuple(limit, 3)
      : ["Take", "UntilHash", "UntilTimestamp"].map((name) => (name === kind ? limit : null));
  return {
    top: readActionHash(filter.chain_top),
    take: readOptional(take, readCount),
    untilHashes: readList(ArrayBuffer.isView(hashes) ? [hashes] : (hashes ?? []), readActionHash),
    untilTimestamp: readOptional(timestamp, readTimestamp),
    includeCachedEntries: readBoolean(filter.include_cached_entries),
  };
}

function readChainRange(value: unknown): ChainRange {
  const [kind, bounds] = readVariant(value, ["Unbounded", "ActionSeqRange", "ActionHashRange", "ActionHashTerminated"]);
  if (kind === "Unbounded") return { kind: "all" };
  const [first, second] = readTuple(bounds, 2);
  if (kind === "ActionSeqRange") return { kind: "seqs", from: readCount(first), to: readCount(second) };
  if (kind === "ActionHashRange") return { kind: "hashes", from: readActionHash(first), to: readActionHash(second) };
  return { kind: "ending", to: readActionHash(first), before: readCount(second) };
}
