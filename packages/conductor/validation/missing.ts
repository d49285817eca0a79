import type { DhtQuery } from "../../network/index.js";
import { asAddress, type Dependencies, type LinkableHash } from "../../protocol/index.js";
import { queryFor } from "../dht/authority.js";
import type { DhtReader } from "../dht/cascade.js";
import type { HeldOp } from "../dht/shard.js";
import { RetryTimer } from "../work/retry-timer.js";

/** Far less than Holochain's 60 s, because a message that a fault drops is not sent again as it is over QUIC. */
const FETCH_TIMEOUT_MS = 2000;
/** The authority that had nothing is most likely validating it just now. */
const FIRST_RETRY_MS = 5;

interface Missing {
  query: DhtQuery;
  /** How many are asked at once. */
  authorities: number;
  dependents: Set<HeldOp>;
}

interface Listener {
  /** What these ops wait for may have come. */
  found(dependents: Iterable<HeldOp>): void;
  /** A fetch has ended without it. */
  missed(dependents: Iterable<HeldOp>): void;
}

/** Ops that cannot be validated yet, by what they wait for. Meanwhile it asks the network for those things. */
export class MissingDependencyList {
  readonly timer: RetryTimer;
  private readonly byHash = new Map<LinkableHash, Missing>();
  private readonly beingFetched = new Set<LinkableHash>();

  constructor(
    private readonly space: DhtReader,
    private readonly listener: Listener,
  ) {
    this.timer = new RetryTimer(space.env.clock, FIRST_RETRY_MS, () => {
      if (!space.isRunning) return false;
      for (const [hash, missing] of this.byHash) void this.fetch(hash, missing);
      return !this.isEmpty;
    });
  }

  get isEmpty(): boolean {
    return this.byHash.size === 0;
  }

  add(held: HeldOp, query: DhtQuery, authorities: number): void {
    const hash = asAddress(query.basis);
    const missing = this.byHash.get(hash) ?? { query, authorities, dependents: new Set() };
    this.byHash.set(hash, missing);
    missing.dependents.add(held);
    // An authority is about to be sent it anyway.
    const isComing = this.space.isAuthority(hash);
    if (!isComing) void this.fetch(hash, missing);
    this.timer.soon(isComing ? this.space.config.gossipIntervalMs : FIRST_RETRY_MS);
  }

  arrived(hash: LinkableHash): void {
    const key = asAddress(hash);
    const missing = this.byHash.get(key);
    if (!missing) return;
    this.byHash.delete(key);
    if (this.isEmpty) this.timer.stop();
    this.listener.found(missing.dependents);
  }

  private async fetch(hash: LinkableHash, missing: Missing): Promise<void> {
    if (this.beingFetched.has(hash)) return;
    this.beingFetched.add(hash);
    await fetchDependency(this.space, missing.query, missing.authorities);
    this.beingFetched.delete(hash);
    if (this.byHash.get(hash) === missing) this.listener.missed(missing.dependents);
  }
}

export function queriesFor(dependencies: Dependencies): DhtQuery[] {
  return dependencies.kind === "hashes"
    ? dependencies.hashes.map(queryFor)
    : [{ about: "activity", basis: dependencies.author }];
}

/** Even an authority asks its peers for a record, but never for an agent's activity. It does not reject. */
export async function fetchDependency(space: DhtReader, query: DhtQuery, authorities: number): Promise<void> {
  if (query.about === "activity" && space.isAuthority(query.basis)) return;
  try {
    await space.fetcher.fetch(query, { timeoutMs: FETCH_TIMEOUT_MS, authorities });
  } catch {
    // Nobody waits for this, and the next try asks another authority.
  }
}
