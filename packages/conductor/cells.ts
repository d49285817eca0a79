import type { AgentKey, CellId, ChainRecord, DnaDef, DnaHash, ZomeDef } from "../protocol/index.js";
import { Cell } from "./cell/cell.js";
import { reportCommit } from "./cell/commit.js";
import { genesis } from "./cell/genesis.js";
import { Zomes } from "./cell/zomes.js";
import { authoredOps } from "./chain/authored-ops.js";
import type { CellChange, CellCreated, LifecycleChange, SpaceChange } from "./changes.js";
import type { Conductor } from "./conductor.js";
import { Space } from "./dht/space.js";
import type { Library } from "./environment.js";
import { ConductorError } from "./errors.js";
import { Peers } from "./peers/peers.js";

/** For the partial arcs of peers, on a node that has set no redundancy of its own. */
const DEFAULT_REDUNDANCY = 5;

export interface CellSpec {
  dna: DnaDef;
  agent: AgentKey;
  membraneProof: Uint8Array | null;
  initProperties?: Uint8Array | null;
}

/** Makes, removes and restores a conductor's cells, and the spaces that they live in. */
export class Cells {
  readonly spaces = new Map<DnaHash, Space>();
  // Peers are heard of before this conductor joins their DNA.
  private readonly peers = new Map<DnaHash, Peers>();

  constructor(private readonly conductor: Conductor) {}

  peersOf(dna: DnaHash): Peers {
    const { node, arcs } = this.conductor.config;
    let peers = this.peers.get(dna);
    if (!peers)
      this.peers.set(dna, (peers = new Peers(node, typeof arcs === "object" ? arcs.redundancy : DEFAULT_REDUNDANCY)));
    return peers;
  }

  /** A cell that exists keeps its chain. */
  async create({ dna, agent, membraneProof, initProperties = null }: CellSpec): Promise<CellId> {
    const { conductor } = this;
    const zomes = await Zomes.load(this.library, dna);
    const id = { dna: zomes.hash, agent };
    const records = conductor.cell(id) ? [] : await genesis(conductor, zomes, agent, membraneProof);
    refuseTwin(this.spaces.get(id.dna)?.zomes.def, dna);
    if (conductor.cell(id)) return id;
    const change: CellCreated = { type: "cell-created", cell: id, dna, genesis: records, initProperties };
    conductor.save(change);
    reportCommit(this.add(change, zomes), records);
    return id;
  }

  remove(id: CellId): void {
    if (!this.conductor.cell(id)) return;
    this.conductor.save({ type: "cell-removed", cell: id });
    this.forget(id);
  }

  async updateCoordinators(id: CellId, coordinators: ZomeDef[]): Promise<void> {
    const earlier = this.conductor.cell(id)?.zomes;
    await this.loadCoordinators(id, coordinators, earlier);
    this.conductor.save({ type: "cell-coordinators", cell: id, coordinators });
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
    const cell = this.conductor.cell(change.cell);
    cell?.apply(change);
    if (cell && change.type === "cell-commit") holdAgain(cell, change.records);
  }

  private get library(): Library {
    const { env, config } = this.conductor;
    return { ...env.library, load: (code, line) => env.library.load(code, line, config.zomeLimits) };
  }

  private add({ cell: id, genesis: records, initProperties }: CellCreated, zomes: Zomes): Cell {
    const space = this.spaces.get(id.dna) ?? new Space(this.conductor, zomes, this.peersOf(id.dna));
    const cell = new Cell(id, zomes, space, initProperties);
    cell.chain.append(records);
    this.spaces.set(id.dna, space);
    space.cells.set(id.agent, cell);
    return cell;
  }

  private forget(id: CellId): void {
    const cell = this.conductor.cell(id);
    if (!cell) return;
    cell.stop();
    // Each fails its call, which would otherwise never be answered.
    const commits = [...cell.commits.waiting];
    cell.commits.close();
    cell.postCommits.close();
    cell.space.cells.delete(id.agent);
    for (const commit of commits) commit();
    if (cell.space.cells.size > 0) return;
    cell.space.close();
    this.spaces.delete(id.dna);
  }

  /** A zome takes the place of the one with its name, and the others stay. */
  private async loadCoordinators(id: CellId, updates: ZomeDef[], running?: Zomes): Promise<void> {
    const cell = this.conductor.cell(id);
    if (!cell) return;
    const byName = new Map([...cell.dna.coordinators, ...updates].map((zome) => [zome.name, zome]));
    const zomes = await Zomes.load(this.library, { ...cell.dna, coordinators: [...byName.values()] }, id.dna);
    cell.zomes = running ? zomes.withDependenciesOf(running) : zomes;
  }
}

/** The store has an author's ops only once, as its records. Gossip spreads any that were never published. */
function holdAgain(cell: Cell, records: ChainRecord[]): void {
  cell.space.holdOwn(records.flatMap((record) => authoredOps(cell.codec, record).published));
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
