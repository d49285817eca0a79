import type { PeerInfo } from "../../network/index.js";
import type { AgentKey, CellId, ChainRecord, DnaDef, DnaHash, ZomeDef } from "../../protocol/index.js";
import type { CellChange, CellCreated, LifecycleChange, SpaceChange } from "../base/changes.js";
import type { Library } from "../base/environment.js";
import { ConductorError } from "../base/errors.js";
import { Zomes } from "../base/zomes.js";
import { authoredOps } from "../chain/authored-ops.js";
import type { SourceChain } from "../chain/source-chain.js";
import type { HostApps } from "../host/invocation.js";
import { Messenger } from "../peers/messenger.js";
import { Peers } from "../peers/peers.js";
import type { Traffic } from "../peers/traffic.js";
import type { Runtime } from "../work/runtime.js";
import { Cell } from "./cell.js";
import { reportCommit } from "./commit.js";
import { genesis } from "./genesis.js";
import { Space } from "./space.js";

/** For the partial arcs of peers, on a node that has set no redundancy of its own. */
const DEFAULT_REDUNDANCY = 5;

export interface CellSpec {
  dna: DnaDef;
  agent: AgentKey;
  membraneProof: Uint8Array | null;
  initProperties: Uint8Array | null;
}

/** Makes, removes and restores a conductor's cells, and the spaces that they live in. */
export class Cells {
  readonly spaces = new Map<DnaHash, Space>();
  private readonly byChain = new WeakMap<SourceChain, Cell>();
  // Peers are heard of before this conductor joins their DNA.
  private readonly peers = new Map<DnaHash, Peers>();

  constructor(
    private readonly runtime: Runtime,
    private readonly traffic: Traffic,
    private readonly apps: () => HostApps,
  ) {}

  get({ dna, agent }: CellId): Cell | undefined {
    const chain = this.spaces.get(dna)?.chains.get(agent);
    return chain && this.byChain.get(chain);
  }

  all(): Cell[] {
    const chains = [...this.spaces.values()].flatMap((space) => [...space.chains.values()]);
    return chains.flatMap((chain) => this.byChain.get(chain) ?? []);
  }

  /** Runs genesis, unless the cell exists. The cell is stored, but does not run until it is started. */
  async create({ dna, agent, membraneProof, initProperties }: CellSpec): Promise<CellId> {
    const zomes = await Zomes.load(this.library, dna);
    const id = { dna: zomes.hash, agent };
    const records = this.get(id) ? [] : await genesis(this.runtime, zomes, agent, membraneProof);
    refuseTwin(this.spaces.get(id.dna)?.zomes.def, dna);
    if (this.get(id)) return id;
    const change: CellCreated = { type: "cell-created", cell: id, dna, genesis: records, initProperties };
    this.runtime.save(change);
    reportCommit(this.add(change, zomes), records);
    return id;
  }

  remove(id: CellId): void {
    if (!this.get(id)) return;
    this.runtime.save({ type: "cell-removed", cell: id });
    this.forget(id);
  }

  async updateCoordinators(id: CellId, coordinators: ZomeDef[]): Promise<void> {
    await this.loadCoordinators(id, coordinators, this.get(id)?.zomes);
    this.runtime.save({ type: "cell-coordinators", cell: id, coordinators });
  }

  updatePeers(peers: PeerInfo[]): void {
    const nowUs = this.runtime.env.clock.nowUs();
    for (const peer of peers) {
      if (peer.node !== this.runtime.config.node && this.peersOf(peer.dna).update(peer, nowUs))
        this.spaces.get(peer.dna)?.met(peer.node);
    }
    this.runtime.env.statusChanged();
  }

  restore(change: LifecycleChange | CellChange | SpaceChange): Promise<void> | void {
    if (!("cell" in change)) return this.spaces.get(change.dna)?.apply(change);
    if (change.type === "cell-removed") return this.forget(change.cell);
    if (change.type === "cell-coordinators") return this.loadCoordinators(change.cell, change.coordinators);
    if (change.type === "cell-created") {
      return Zomes.load(this.library, change.dna, change.cell.dna).then((zomes) =>
        holdAgain(this.add(change, zomes), change.genesis),
      );
    }
    const cell = this.get(change.cell);
    cell?.apply(change);
    if (cell && change.type === "cell-commit") holdAgain(cell, change.records);
  }

  private get library(): Library {
    const { env, config } = this.runtime;
    return { ...env.library, load: (code, line) => env.library.load(code, line, config.zomeLimits) };
  }

  private peersOf(dna: DnaHash): Peers {
    const { node, arcs } = this.runtime.config;
    const redundancy = typeof arcs === "object" ? arcs.redundancy : DEFAULT_REDUNDANCY;
    let peers = this.peers.get(dna);
    if (!peers) this.peers.set(dna, (peers = new Peers(node, redundancy)));
    return peers;
  }

  private add({ cell: id, genesis: records, initProperties }: CellCreated, zomes: Zomes): Cell {
    const { dna, agent } = id;
    const space =
      this.spaces.get(dna) ?? new Space(zomes, new Messenger(this.runtime, dna, this.peersOf(dna), this.traffic));
    const cell = new Cell(id, zomes, space, this.apps(), initProperties);
    cell.chain.append(records);
    this.spaces.set(dna, space);
    space.chains.set(agent, cell.chain);
    this.byChain.set(cell.chain, cell);
    return cell;
  }

  private forget(id: CellId): void {
    const cell = this.get(id);
    if (!cell) return;
    cell.stop();
    cell.commits.close();
    cell.space.chains.delete(id.agent);
    if (cell.space.chains.size > 0) return;
    cell.space.close();
    this.spaces.delete(id.dna);
  }

  /** A zome takes the place of the one with its name, and the others stay. */
  private async loadCoordinators(id: CellId, updates: ZomeDef[], running?: Zomes): Promise<void> {
    const cell = this.get(id);
    if (!cell) return;
    const byName = new Map([...cell.zomes.def.coordinators, ...updates].map((zome) => [zome.name, zome]));
    const zomes = await Zomes.load(this.library, { ...cell.zomes.def, coordinators: [...byName.values()] }, id.dna);
    cell.zomes = running ? zomes.withDependenciesOf(running) : zomes;
    this.runtime.coverage?.updated(id, zomes.def);
  }
}

/** Puts an author's ops back in its shard after a restart, since the store has only its records. */
function holdAgain(cell: Cell, records: ChainRecord[]): void {
  cell.space.holdOwn(records.flatMap((record) => authoredOps(cell.chain.codec, record).published));
}

/** Two TypeScript DNAs can share a hash and not their rules, and a space has one set of rules. */
function refuseTwin(running: DnaDef | undefined, dna: DnaDef): void {
  const scriptsOf = ({ integrity }: DnaDef): string => JSON.stringify(integrity.map(({ code }) => code.script));
  if (running === undefined || scriptsOf(running) === scriptsOf(dna)) return;
  throw new ConductorError(
    `This conductor already runs another definition of the DNA ${dna.name}, which has the same hash.`,
    "Install the two on different conductors, or give them different network seeds.",
  );
}
