import type { Line } from "./model/apps.js";

export type WasmFeature =
  "tail calls" | "exceptions" | "relaxed vectors" | "several memories" | "a 64-bit memory" | "extended constants";

/** Where the lines differ in what they do, rather than in the shape of their data. */
export interface Behaviour {
  /** Whether an authority that sees a chain fork issues a warrant. */
  warrantsForks: boolean;
  /** Whether `get_agent_activity` with the local strategy stays local on a node that is no authority. */
  readsOwnActivity: boolean;
  /** Whether activity from the network has its status worked out again, from the filtered lists. */
  recomputesActivityStatus: boolean;
  reportsClosedChains: boolean;
  /** Whether `get_links` applies its author and time filters to links that the same call has made. */
  filtersUncommittedLinks: boolean;
  /** Whether a link filter that names no type matches every stored link, rather than none. */
  ignoresEmptyLinkFilter: boolean;
  /** Whether a peer's private action shows its entry once the same content is public, or written by this call. */
  revealsKnownContent: boolean;
  /** Whether an entry's details list every delete of one action, rather than one. */
  listsRepeatedDeletes: boolean;
  /** Whether `must_get_agent_activity` says what is amiss, and demands that its `until` hash is on the chain. */
  explainsMissingActivity: boolean;
  /** Whether `query` gives a range of hashes newest first, and takes a hash that it does not know as no bound. */
  walksHashRanges: boolean;
  /** Whether an entry's details list a peer's private update of it. */
  listsPrivateUpdates: boolean;
  /** Whether a dump lists the op of a private entry at its author, though no peer is sent it. */
  dumpsPrivateEntryOps: boolean;
  /** Whether a chain filter has a set of `until` hashes, rather than one. */
  hasSeveralUntilHashes: boolean;
  /** Whether an action after a chain's close fails as a record too, so that its own author refuses it. */
  checksCloseAtAuthor: boolean;
  /** Whether an author validates the grants and revocations that the Admin API makes. */
  validatesAdminGrants: boolean;
  /**
   * Whether reads go by action rather than by op: `get` finds any action that has arrived, and a link, update or delete
   * counts once any of its ops is integrated, even as rejected.
   */
  readsByAction: boolean;
  /** Whether Holochain never serves the ops of a zero-arc author. Fermata does serve them, and warns. */
  losesZeroArcWrites: boolean;
  /** Whether an op whose entry is not the one that its action names is dropped, rather than held against the author. */
  dropsWrongEntries: boolean;
  /** Whether an op that came only by gossip earns its author a validation receipt. */
  sendsReceiptsForGossip: boolean;
  /** Whether the two actions of a fork warrant must both have the number that it gives. */
  checksForkSeq: boolean;
  maxWarrantReasonBytes: number;
  /** What its engine allows beyond WebAssembly 2.0 and threads. */
  laterWasmFeatures: WasmFeature[];
  /** Whether lists that Holochain does not sort by time come in a new order at each read, or in the order of hashes. */
  listOrder: "read order" | "stored order";
  /** Whether a get's `timeout_ms` and `remote_agent_count` have any effect. */
  heedsGetOptions: boolean;
  /** Whether an author answers a get with its own ops from the moment of the commit, rather than a step later. */
  servesAtCommit: boolean;
}

export function behaviourOf(line: Line): Behaviour {
  return line === "0.6" ? HOLOCHAIN_0_6 : HOLOCHAIN_0_7;
}

const HOLOCHAIN_0_6: Behaviour = {
  warrantsForks: false,
  readsOwnActivity: false,
  recomputesActivityStatus: true,
  reportsClosedChains: false,
  filtersUncommittedLinks: false,
  ignoresEmptyLinkFilter: true,
  revealsKnownContent: true,
  listsRepeatedDeletes: false,
  explainsMissingActivity: false,
  walksHashRanges: false,
  listsPrivateUpdates: false,
  dumpsPrivateEntryOps: false,
  hasSeveralUntilHashes: true,
  checksCloseAtAuthor: false,
  validatesAdminGrants: false,
  readsByAction: false,
  losesZeroArcWrites: true,
  dropsWrongEntries: false,
  sendsReceiptsForGossip: true,
  checksForkSeq: false,
  maxWarrantReasonBytes: Infinity,
  laterWasmFeatures: [],
  listOrder: "read order",
  heedsGetOptions: false,
  servesAtCommit: false,
};

const HOLOCHAIN_0_7: Behaviour = {
  warrantsForks: true,
  readsOwnActivity: true,
  recomputesActivityStatus: false,
  reportsClosedChains: true,
  filtersUncommittedLinks: true,
  ignoresEmptyLinkFilter: false,
  revealsKnownContent: false,
  listsRepeatedDeletes: true,
  explainsMissingActivity: true,
  walksHashRanges: true,
  listsPrivateUpdates: true,
  dumpsPrivateEntryOps: true,
  hasSeveralUntilHashes: false,
  checksCloseAtAuthor: true,
  validatesAdminGrants: true,
  readsByAction: true,
  losesZeroArcWrites: false,
  dropsWrongEntries: true,
  sendsReceiptsForGossip: false,
  checksForkSeq: true,
  maxWarrantReasonBytes: 512,
  laterWasmFeatures: ["extended constants", "relaxed vectors", "exceptions"],
  listOrder: "stored order",
  heedsGetOptions: true,
  servesAtCommit: true,
};
