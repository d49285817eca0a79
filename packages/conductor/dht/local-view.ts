import {
  entryHashOf,
  entryTypeOf,
  isPrivate,
  type ActionHash,
  type Behaviour,
  type ChainOp,
  type ChainOpType,
  type ChainRecord,
  type Entry,
  type EntryHash,
  type LinkableHash,
  type LinkQuery,
  type SignedAction,
} from "../../protocol/index.js";
import type { OpsByBasis } from "../chain/op-index.js";
import type { Workspace } from "../chain/workspace.js";
import { ActionIndex } from "./action-index.js";
import type { Shard } from "./shard.js";

/** All that a zome can see without the network: the node's shard and, in a call, its own chain and writes. */
export class LocalView {
  constructor(
    readonly shard: Shard,
    readonly workspace: Workspace | null,
    readonly behaviour: Behaviour,
  ) {}

  /** Integrated, fetched and own ops, rejected ones included. */
  ops(type: ChainOpType, basis: LinkableHash, types?: LinkQuery["types"]): readonly ChainOp[] {
    const lists = this.sources()
      .map((source) => source.at(type, basis, types))
      .filter((ops) => ops.length > 0);
    if (lists.length <= 1) return lists[0] ?? [];
    const distinct = new Map<string, ChainOp>();
    for (const ops of lists) for (const op of ops) if (!distinct.has(op.hash)) distinct.set(op.hash, op);
    return [...distinct.values()];
  }

  actions(type: ChainOpType, basis: LinkableHash): SignedAction[] {
    return this.byAction(type, basis) ?? this.ops(type, basis).map((op) => op.signed);
  }

  validActions(type: ChainOpType, basis: LinkableHash, types?: LinkQuery["types"]): SignedAction[] {
    return (
      this.byAction(type, basis, types) ??
      this.ops(type, basis, types)
        .filter((op) => !this.shard.isRejected(op.hash))
        .map((op) => op.signed)
    );
  }

  action(hash: ActionHash): SignedAction | undefined {
    const { workspace } = this;
    return (
      this.shard.content.actions.get(hash) ??
      workspace?.chain.index.content.actions.get(hash) ??
      workspace?.index?.content.actions.get(hash)
    );
  }

  /** An action whose activity op is at hand. */
  activity(hash: ActionHash | null): SignedAction | undefined {
    return hash !== null && this.sources().some((source) => source.hasActivity(hash)) ? this.action(hash) : undefined;
  }

  entry(hash: EntryHash): Entry | undefined {
    const { workspace } = this;
    return (
      this.shard.content.entries.get(hash) ??
      workspace?.chain.index.content.entries.get(hash) ??
      workspace?.index?.content.entries.get(hash)
    );
  }

  /** Another agent's private entry stays hidden, even from one whose own chain has the same content. */
  record(signed: SignedAction): ChainRecord {
    const entryHash = entryHashOf(signed.action);
    if (entryHash === null) return { signed, entry: null };
    if (this.maySee(signed)) return { signed, entry: this.entry(entryHash) ?? null };
    if (!this.behaviour.revealsKnownContent) return { signed, entry: null };
    const known = this.shard.content.entries.get(entryHash) ?? this.workspace?.index?.content.entries.get(entryHash);
    return { signed, entry: known ?? null };
  }

  isOwn(signed: SignedAction): boolean {
    return signed.action.author === this.workspace?.chain.author;
  }

  maySee(signed: SignedAction): boolean {
    const type = entryTypeOf(signed.action);
    return type === null || !isPrivate(type) || this.isOwn(signed);
  }

  isBeingWritten(hash: LinkableHash): boolean {
    const content = this.workspace?.index?.content;
    return content !== undefined && (content.actions.has(hash as ActionHash) || content.entries.has(hash as EntryHash));
  }

  private byAction(type: ChainOpType, basis: LinkableHash, types?: LinkQuery["types"]): SignedAction[] | undefined {
    const { byAction } = this.shard;
    if (!byAction || !ActionIndex.covers(type)) return undefined;
    const ops = [...this.ownSources(), byAction].flatMap((source) => source.at(type, basis, types));
    return [...new Map(ops.map(({ signed }) => [signed.hash, signed])).values()];
  }

  private sources(): OpsByBasis[] {
    return [...this.ownSources(), this.shard.integratedByBasis, this.shard.cacheByBasis];
  }

  private ownSources(): OpsByBasis[] {
    const { workspace } = this;
    return workspace ? [workspace.chain.index, ...(workspace.index ? [workspace.index] : [])] : [];
  }
}
