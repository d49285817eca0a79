import type { NodeId, PeerInfo } from "../network/index.js";
import {
  hashKind,
  type ActionHash,
  type AgentKey,
  type CellId,
  type ChainRecord,
  type DnaHash,
  type Hash,
  type LinkableHash,
  type OpHash,
  type OpType,
  type SignedWarrant,
  type ValidationStatus,
} from "../protocol/index.js";
import type { Stage } from "./base/environment.js";
import type { Cells } from "./cell/cells.js";
import { LocalView } from "./dht/local-view.js";
import { authorOf, type HeldOp, type OpState } from "./dht/shard.js";
import type { Stages } from "./work/stages.js";

export interface ConductorStatus {
  /** Background work is queued or running. What waits at a paused stage does not count. */
  isBusy: boolean;
  paused: Stage[];
  spaces: SpaceStatus[];
}

export interface SpaceStatus {
  dna: DnaHash;
  /** Those whose cells are running. */
  agents: AgentKey[];
  arc: PeerInfo["arc"];
  /** Equal on two nodes that have integrated the same ops. */
  digest: string;
  integrated: number;
  /** Not counted: a blocked agent's ops that wait for a dependency, which it can no longer send. */
  limbo: number;
  unpublished: number;
  /** Agents that a warrant has shut out. */
  blocked: AgentKey[];
}

export interface OpAddress {
  hash: OpHash;
  basis: LinkableHash;
}

export interface OpReport extends OpAddress {
  type: OpType;
  action: ActionHash | null;
  author: AgentKey;
  state: OpState;
  status: ValidationStatus | null;
  reason?: string;
  missing?: LinkableHash[];
}

/** How much of a DNA's work falls to one conductor. */
export interface NodeLoad {
  /** Integrated ops for which it is an authority. */
  opsHeld: number;
  /** How many reads it has answered for other conductors. */
  queriesAnswered: number;
  /** How many messages it has sent to other conductors. */
  messagesSent: number;
  /** How many messages it has received from them. */
  messagesReceived: number;
}

/** Answers questions about a conductor in plain data, and changes nothing. */
export class Inspector {
  constructor(
    private readonly stages: Stages,
    private readonly cells: Cells,
  ) {}

  status(): ConductorStatus {
    const { stages, cells } = this;
    const spaces = Array.from(cells.spaces.values(), ({ dna, agents, arc, shard, publisher, peers }) => ({
      dna,
      agents,
      arc,
      digest: shard.summary.digest,
      integrated: shard.integrated.size,
      limbo: peers.blocked.size === 0 ? shard.limbo.size : hopefulCount(shard.limbo.values(), peers.blocked),
      unpublished: publisher.unpublished.length,
      blocked: [...peers.blocked],
    }));
    return { isBusy: stages.isBusy, paused: [...stages.paused], spaces };
  }

  /** Whether the real conductor would keep one of these cells' writes from every peer. */
  wouldLoseWrites(): boolean {
    return [...this.cells.spaces.values()].some(
      ({ config, behaviour }) => config.arcs === "empty" && behaviour.losesZeroArcWrites,
    );
  }

  chain(cell: CellId): ChainRecord[] {
    return [...(this.cells.get(cell)?.chain.records ?? [])];
  }

  ops(dna: DnaHash): OpReport[] {
    return Array.from(this.cells.spaces.get(dna)?.shard.held() ?? [], ({ op, state, status, reason, missing }) => ({
      hash: op.hash,
      basis: op.basis,
      type: op.type,
      action: op.type === "Warrant" ? null : op.signed.hash,
      author: authorOf(op),
      state,
      status,
      ...(reason !== undefined && { reason }),
      ...(missing && { missing }),
    }));
  }

  /** What it has written or holds, which authorities therefore ought to hold. */
  owed(dna: DnaHash): OpAddress[] {
    return (this.cells.spaces.get(dna)?.owedOps() ?? []).map(({ hash, basis }) => ({ hash, basis }));
  }

  /** Of those ops, the ones that it ought to hold and has not integrated. A growing arc counts as grown. */
  lacking(dna: DnaHash, owed: OpAddress[]): OpHash[] {
    const space = this.cells.spaces.get(dna);
    if (!space) return [];
    if (space.arc === "empty" && !space.isGrowing) return [];
    const share = space.arc === "partial" ? space.peers.ownShareOf(owed) : owed;
    return share.filter(({ hash }) => !space.shard.integrated.has(hash)).map(({ hash }) => hash);
  }

  /** An op, or the valid record that an action or entry hash names, which a local `get` would find. */
  holds(dna: DnaHash, hash: Hash): boolean {
    const space = this.cells.spaces.get(dna);
    if (!space) return false;
    const kind = hashKind(hash);
    if (kind === "op") return space.shard.integrated.has(hash as OpHash);
    const type = kind === "action" ? "StoreRecord" : "StoreEntry";
    const views = this.cells
      .all()
      .flatMap((cell) =>
        cell.space === space ? [new LocalView(space.shard, cell.newWorkspace(), space.behaviour)] : [],
      );
    return views.some((view) => view.validActions(type, hash as LinkableHash).length > 0);
  }

  /** Whether its own rules accept an op that it holds, asked afresh. */
  async accepts(dna: DnaHash, hash: OpHash): Promise<boolean> {
    const space = this.cells.spaces.get(dna);
    const op = space?.shard.integrated.get(hash);
    return space !== undefined && op !== undefined && space.intake.judge.accepts(op);
  }

  /** The nodes that it has heard of, whether or not they are up. */
  knownNodes(dna: DnaHash): NodeId[] {
    return [
      ...new Set(
        this.cells.spaces
          .get(dna)
          ?.peers.all()
          .map(({ node }) => node),
      ),
    ];
  }

  warrants(dna: DnaHash): SignedWarrant[] {
    return (this.cells.spaces.get(dna)?.shard.allWarrants() ?? []).map(({ signed }) => signed);
  }

  load(dna: DnaHash): NodeLoad {
    const space = this.cells.spaces.get(dna);
    if (!space) return { opsHeld: 0, queriesAnswered: 0, messagesSent: 0, messagesReceived: 0 };
    const { queriesAnswered, sent, received } = space.messenger.counts;
    const opsHeld = [...space.shard.integrated.values()].filter(({ basis }) => space.isAuthority(basis)).length;
    return { opsHeld, queriesAnswered, messagesSent: sent, messagesReceived: received };
  }
}

function hopefulCount(limbo: Iterable<HeldOp>, blocked: ReadonlySet<AgentKey>): number {
  return [...limbo].filter(({ op, state }) => state !== "waiting" || !blocked.has(authorOf(op))).length;
}
