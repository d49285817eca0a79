import type { Simulation } from "../../backends/index.js";
import { messageOf, type Cell } from "../../conductor/index.js";
import { History } from "../../explore/index.js";
import {
  entryHashOf,
  hashFromBytes,
  opsOf,
  pack,
  type AgentKey,
  type ChainOp,
  type OpType,
} from "../../protocol/index.js";
import { actionOf, type ForgedContent, type PlayerApp, type Scenario } from "../../scenario/index.js";
import type { EventLog } from "../../trace/index.js";
import type { Output } from "../model/lesson.js";
import { PLAYERS, SET_UP, type Callable, type Name, type Step } from "../model/story.js";
import type { Subject } from "../model/subject.js";
import { addressOf } from "../model/values.js";
import { Known } from "./known.js";
import { seenIn, type Call, type Deed, type Outcome } from "./outcome.js";
import { readsOf, type HostCall } from "./reads.js";
import { decoded, Records, type Fact } from "./records.js";
import type { Scout } from "./scout.js";

/** How a rehearsal departs from what would really happen. */
export interface Twist {
  /** The call comes from this player, as a remote call without a secret. */
  from?: Name;
  /** Gives the answer that the zome gets in place of the host's. */
  answer?: (call: HostCall) => unknown;
  /** Gives true for an op of its writes that need not be validated. */
  skips?: (op: ChainOp) => boolean;
}

const LONGEST_CALL_MS = 15 * 60_000;

/** One run's network. Most calls are only rehearsed, which is cheap and leaves nothing. Those that are made form its story. */
export class Stage {
  readonly story: Step[] = [];
  readonly outputs = new Map<number, Output>();
  readonly records: Records;
  readonly known: Known;
  readonly simulation: Simulation;
  readonly history: History;
  rehearsals = 0;
  readonly #players: ReadonlyMap<Name, PlayerApp>;
  readonly #cells = new Map<string, Cell>();
  /** How much of each chain has been read. */
  readonly #lengths = new Map<Cell, number>();
  #lastId = SET_UP;
  #pauseMs?: number;

  constructor(
    readonly scenario: Scenario,
    players: PlayerApp[],
    private readonly subject: Subject,
    private readonly scout: Scout,
  ) {
    this.simulation = scenario.backend as Simulation;
    this.history = new History(this.simulation.log as EventLog);
    this.#players = new Map(PLAYERS.map((name, index) => [name, players[index]]));
    this.records = new Records(subject.types, new Map(PLAYERS.map((name) => [addressOf(this.agent(name)), name])));
    this.known = new Known(this.records);
    for (const player of PLAYERS) this.known.add(this.key(player), { of: "key", player });
    for (const role of subject.roles) this.known.add(players[0].namedCells.get(role)!.cell_id[0], { of: "dna", role });
    for (const fact of this.#gather(SET_UP)) this.known.addRecord(fact);
  }

  get nowUs(): number {
    return this.simulation.scheduler.nowUs;
  }

  key(player: Name): Uint8Array {
    return this.#players.get(player)!.agentPubKey;
  }

  agent(player: Name): AgentKey {
    return hashFromBytes<"agent">(this.key(player), "agent");
  }

  cell(player: Name, role: string): Cell {
    let cell = this.#cells.get(`${player} ${role}`);
    if (cell) return cell;
    const dna = hashFromBytes<"dna">(this.#players.get(player)!.namedCells.get(role)!.cell_id[0], "dna");
    cell = this.simulation.nodes
      .find(({ id }) => id === player)!
      .conductor!.cells.get({ dna, agent: this.agent(player) })!;
    this.#cells.set(`${player} ${role}`, cell);
    return cell;
  }

  async rehearse(call: Call, twist: Twist = {}): Promise<Outcome> {
    const { player, fn, input } = call;
    const cell = this.cell(player, fn.role);
    const roleTypes = this.subject.types.filter(({ role }) => role === fn.role);
    const { reads, uses }: Pick<Outcome, "reads" | "uses"> = { reads: [], uses: new Set() };
    const overhear = (name: HostCall["name"], input: unknown, answer: unknown): unknown => {
      uses.add(name);
      reads.push(...readsOf({ name, input, answer }, this.records, roleTypes, cell.id.agent));
      return twist.answer ? twist.answer({ name, input, answer }) : answer;
    };
    this.rehearsals++;
    this.scout.take();
    const { response, error, records, isCutShort, lastJudged } = await this.#awaited(
      cell.rehearse(
        { zome: fn.zome, fn: fn.name, payload: pack(input) },
        { caller: twist.from && this.agent(twist.from), overhear, skips: twist.skips },
      ),
    );
    const facts = this.records.describe(records, player, fn.role, NaN);
    const answer = response?.kind === "Ok" ? response.payload : undefined;
    return {
      call,
      answer,
      result: answer && decoded(answer),
      reads,
      uses,
      isCutShort,
      ran: this.scout.take(),
      error: isCutShort || answer ? undefined : (error ?? response?.kind),
      writes: answer ? facts : [],
      judged: facts.find(({ hash }) => hash === lastJudged?.signed.hash),
      lastJudged,
    };
  }

  /** What the DNA's validation would say to an action that no zome wrote. */
  async rehearseForgery(by: Name, role: string, content: ForgedContent): Promise<Pick<Outcome, "error" | "ran">> {
    const cell = this.cell(by, role);
    const { data, entry = null } = actionOf(content);
    const workspace = cell.newWorkspace();
    workspace.write(data, entry, "strict", this.nowUs);
    this.rehearsals++;
    this.scout.take();
    const error = await this.#awaited(Promise.resolve(cell.validate(workspace))).then(() => undefined, messageOf);
    return { error, ran: this.scout.take() };
  }

  /** Whether a peer would accept one op of such an action, whatever it says to the others. */
  async acceptsOp(by: Name, role: string, content: ForgedContent, type: OpType): Promise<boolean> {
    const cell = this.cell(by, role);
    const workspace = cell.newWorkspace();
    workspace.write(actionOf(content).data, null, "strict", this.nowUs);
    const op = opsOf(cell.space.codec, workspace.records[0]).find((one) => one.type === type)!;
    return cell.space.intake.judge.accepts(op);
  }

  /** The call as a step that would come next. */
  draft(outcome: Outcome): Step {
    const { player, fn, input, oddities } = outcome.call;
    const needs = new Set(seenIn(outcome).map(({ fact }) => fact.step));
    for (const { id, pauseMs } of outcome.uses.has("sys_time") ? this.story : []) if (pauseMs) needs.add(id);
    return {
      id: ++this.#lastId,
      player,
      fn: { role: fn.role, zome: fn.zome, name: fn.name },
      input,
      oddities,
      slots: this.known.slotsOf(input),
      needs: [...needs],
      pauseMs: this.#pauseMs,
      effect: outcome.writes.length > 0 || outcome.isCutShort ? "writes" : "reads",
    };
  }

  /** Takes in a rehearsed read. It joins the story only if it has shown a value that later calls may need. */
  remember(outcome: Outcome): void {
    const step = this.draft(outcome);
    if (!this.known.addOutput(outcome.result, step.id, (path) => ({ of: "result", step: step.id, path }))) return;
    this.#tell(step, { result: outcome.result, entries: [] });
  }

  /** Really makes a call that has been rehearsed, and waits for all that follows. */
  async perform(rehearsed: Outcome, marks: Pick<Step, "blindTo" | "isDubious"> = {}): Promise<Deed> {
    const { history, known } = this;
    const { player, fn, input } = rehearsed.call;
    const step: Step = { ...this.draft(rehearsed), ...marks, effect: "writes" };
    history.update();
    const before = { calls: history.calls.length, signals: history.signals.length };
    const cell = this.cell(player, fn.role);
    const request = { zome: fn.zome, fn: fn.name, payload: pack(input), capSecret: null };
    const ending = await this.#awaited(cell.call(request, cell.id.agent)).then(
      (response) => (response.kind === "Ok" ? { answer: response.payload, result: decoded(response.payload) } : {}),
      (error: unknown) => ({ error: messageOf(error) }),
    );
    await this.simulation.delivered();
    history.update();

    const facts = this.#gather(step.id);
    const calls = history.calls.slice(before.calls);
    const signals = history.signals.slice(before.signals).filter(({ from }) => from === undefined);
    const writes = facts.filter((fact) => fact.player === player);
    const outcome: Outcome = {
      ...rehearsed,
      answer: undefined,
      result: undefined,
      ...ending,
      writes,
      isCutShort: false,
    };
    if (outcome.error !== undefined && facts.length === 0) return { step, outcome, facts, calls };

    if (calls.some(({ node, origin }) => node !== player || origin === "zome")) step.effect = "echoes";
    known.addInput(input, step.id);
    known.addOutput(outcome.result, step.id, (path) => ({ of: "result", step: step.id, path }));
    for (const fact of facts) known.addRecord(fact);
    for (const [index, { node, payload }] of signals.entries()) {
      const back = signals.slice(index).filter((later) => later.node === node).length;
      const heard = { of: "signal", step: step.id, player: node as Name, back } as const;
      known.addOutput(decoded(payload), step.id, (path) => ({ ...heard, path }));
    }
    const entries = writes.flatMap(({ hash, action, content }) => {
      const entryHash = entryHashOf(action);
      return entryHash ? [{ hash, entryHash, content }] : [];
    });
    this.#tell({ ...step, mayFail: outcome.error !== undefined }, { result: outcome.result, entries });
    return { step, outcome, facts, calls };
  }

  /** Runs a cell's `init`, which is a step of the story if it writes more than grants. One that fails will at each call. */
  async wake(player: Name, fn: Callable): Promise<Fact[]> {
    await this.#awaited(this.cell(player, fn.role).initializer.ensure()).catch(() => {});
    await this.simulation.delivered();
    const id = ++this.#lastId;
    const facts = this.#gather(id);
    for (const fact of facts) this.known.addRecord(fact);
    const step: Step = { id, player, fn, input: null, slots: [], oddities: [], needs: [], effect: "writes" };
    if (facts.length > 0) this.#tell(step, { result: null, entries: [] });
    return facts;
  }

  async pause(durationMs: number): Promise<void> {
    this.#pauseMs = (this.#pauseMs ?? 0) + durationMs;
    await this.scenario.clock.advance(durationMs);
  }

  /** The simulation moves its clock on by itself only while it knows that the test is waiting for it. */
  #awaited<Result>(work: Promise<Result>): Promise<Result> {
    return work.finally(this.simulation.clock.setTimer(LONGEST_CALL_MS, "pause", () => {}));
  }

  #tell(step: Step, output: Output): void {
    this.story.push(step);
    this.outputs.set(step.id, output);
    this.#pauseMs = undefined;
  }

  #gather(step: number): Fact[] {
    return PLAYERS.flatMap((player) =>
      this.subject.roles.flatMap((role) => {
        const cell = this.cell(player, role);
        const fresh = cell.chain.records.slice(this.#lengths.get(cell));
        this.#lengths.set(cell, cell.chain.records.length);
        return this.records.add(fresh, player, role, step);
      }),
    );
  }
}
