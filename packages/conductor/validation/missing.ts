import type { DhtQuery } from "../../network/index.js";
import { asAddress, type Dependencies, type LinkableHash } from "../../protocol/index.js";
import { queryFor } from "../dht/authority.js";
import type { DhtReader } from "../dht/cascade.js";
import type { HeldOp } from "../dht/shard.js";
import { RetryTimer } from "../work/retry-timer.js";

const FETCH_TIMEOUT_MS = 2000;
/** The authority that had nothing is most likely validating it just now. */
const FIRST_RETRY_MS = 5;

interface Missing {
  query: DhtQuery;
  dependents: Set<HeldOp>;
}

/** Ops that cannot be validated yet, by what they wait for. Meanwhile it asks the network for those things. */
export class MissingDependencyList {
  readonly timer: RetryTimer;
  private readonly byHash = new Map<LinkableHash, Missing>();
  private readonly beingFetched = new Set<LinkableHash>();

  constructor(
    private readonly space: DhtReader,
    private readonly validateAgain: (held: HeldOp) => void,
  ) {
    this.timer = new RetryTimer(space.env.clock, FIRST_RETRY_MS, () => {
      if (!space.isRunning) return false;
      for (const [hash, { query }] of this.byHash) void this.fetch(hash, query);
      return !this.isEmpty;
    });
  }

  get isEmpty(): boolean {
    return this.byHash.size === 0;
  }

  /** An op whose validator failed waits for nothing: as in Holochain, it stays in limbo. */
  park(held: HeldOp, outcome: { dependencies: Dependencies } | { error: string }): void {
    const { space } = this;
    const queries = "error" in outcome ? [] : queriesFor(outcome.dependencies);
    held.state = "waiting";
    held.reason = "error" in outcome ? outcome.error : undefined;
    held.missing = queries.map(({ basis }) => basis);
    space.env.record?.({ type: "op-waiting", dna: space.dna, op: held.op.hash, missing: held.missing });
    if ("error" in outcome) space.env.log("error", `Cannot validate the op ${held.op.hash}: ${outcome.error}`);
    for (const query of queries) {
      const hash = asAddress(query.basis);
      const missing = this.byHash.get(hash) ?? { query, dependents: new Set() };
      this.byHash.set(hash, missing);
      missing.dependents.add(held);
      // An authority is about to be sent it anyway.
      const isComing = space.isAuthority(hash);
      if (!isComing && missing.dependents.size === 1) void this.fetch(hash, query);
      this.timer.soon(isComing ? space.config.gossipIntervalMs : FIRST_RETRY_MS);
    }
  }

  retrySoon(): void {
    if (!this.isEmpty) this.timer.soon();
  }

  arrived(hash: LinkableHash): void {
    const key = asAddress(hash);
    const missing = this.byHash.get(key);
    if (!missing) return;
    this.byHash.delete(key);
    for (const held of missing.dependents) {
      if (held.state !== "waiting") continue;
      held.state = "queued";
      this.validateAgain(held);
    }
    if (this.isEmpty) this.timer.stop();
  }

  private async fetch(hash: LinkableHash, query: DhtQuery): Promise<void> {
    if (this.beingFetched.has(hash)) return;
    this.beingFetched.add(hash);
    try {
      await this.space.fetcher.fetch(query, { timeoutMs: FETCH_TIMEOUT_MS, authorities: 1 });
    } catch {
      // The next round asks another authority.
    } finally {
      this.beingFetched.delete(hash);
    }
  }
}

function queriesFor(dependencies: Dependencies): DhtQuery[] {
  return dependencies.kind === "hashes"
    ? dependencies.hashes.map(queryFor)
    : [{ about: "activity", basis: dependencies.author }];
}
