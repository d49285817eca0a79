import type {
  Behaviour,
  ChainFilter,
  ChainHead,
  Dependencies,
  EntryType,
  Hash,
  Timestamp,
} from "../../protocol/index.js";

// Holochain's error texts show values as Rust's `{:?}` prints them.

export function debugHashes(hashes: readonly Hash[]): string {
  return `[${hashes.map((hash) => `AnyDhtHash(${hash})`).join(", ")}]`;
}

export function debugEntryType(type: EntryType): string {
  if (type.kind === "App") return `App(${debugAppEntryDef(type)})`;
  return type.kind === "Agent" ? "AgentPubKey" : type.kind;
}

export function debugAppEntryDef(type: Extract<EntryType, { kind: "App" }>): string {
  const { entryIndex, zomeIndex, visibility } = type;
  return `AppEntryDef { entry_index: EntryDefIndex(${entryIndex}), zome_index: ZomeIndex(${zomeIndex}), visibility: ${visibility} }`;
}

export function debugTimestamp(timestamp: Timestamp): string {
  // eslint-disable-next-line no-restricted-globals -- formats a given time; reads no clock
  const date = new Date(Math.floor(timestamp / 1000));
  if (Number.isNaN(date.getTime())) return `Timestamp(${timestamp}µs)`;
  const micros = String(timestamp % 1_000_000).padStart(6, "0");
  return `Timestamp(${date.toISOString().slice(0, 19)}${`.${micros}`.replace(/(\.000)?000$/, "")}Z)`;
}

export function debugHead({ hash, seq, timestamp }: ChainHead): string {
  return `HeadInfo { action: ActionHash(${hash}), seq: ${seq}, timestamp: ${debugTimestamp(timestamp)} }`;
}

export function debugChainFilter(filter: ChainFilter, behaviour: Behaviour): string {
  return `ChainFilter { chain_top: ActionHash(${filter.top}), limit_conditions: ${debugLimits(filter, behaviour)}, include_cached_entries: ${filter.includeCachedEntries} }`;
}

export function debugDependencies(dependencies: Dependencies, behaviour: Behaviour): string {
  return dependencies.kind === "hashes"
    ? `Hashes(${debugHashes(dependencies.hashes)})`
    : `AgentActivity(AgentPubKey(${dependencies.author}), ${debugChainFilter(dependencies.filter, behaviour)})`;
}

function debugLimits({ take, untilHashes, untilTimestamp }: ChainFilter, behaviour: Behaviour): string {
  const listed = untilHashes.map((hash) => `ActionHash(${hash})`).join(", ");
  const hashes = behaviour.hasSeveralUntilHashes ? `{${listed}}` : listed;
  const time = untilTimestamp === null ? null : debugTimestamp(untilTimestamp);
  const limits = [
    ...(take === null ? [] : [`Take(${take})`]),
    ...(untilHashes.length === 0 ? [] : [`UntilHash(${hashes})`]),
    ...(time === null ? [] : [`UntilTimestamp(${time})`]),
  ];
  if (limits.length <= 1) return limits[0] ?? "ToGenesis";
  const option = (value: string | number | null): string => (value === null ? "None" : `Some(${value})`);
  return `Multiple(${option(take)}, ${hashes}, ${option(time)})`;
}
