import type { Simulation } from "../../backends/index.js";
import type { ConductorCore } from "../../conductor/index.js";
import type { Call, Commit, History } from "../history/history.js";
import { mentions, missesOf } from "../history/reads.js";
import { comparable, type Observation } from "../judges/observation.js";
import { fill, type Question, type Script } from "./script.js";

/** With the call that it rests on. */
export type Sighting = Observation & { call: Call };

type Cell = NonNullable<ReturnType<ConductorCore["cells"]["get"]>>;

export type Circumstances = Pick<Observation, "view" | "isBehind" | "arriving">;

/** Asks players the test's questions at times when the test does not, by calls that leave nothing behind. */
export class Examiner {
  readonly sightings: Sighting[] = [];
  readonly #latest = new Map<string, Sighting>();
  /** Those that reach outside their cell. */
  readonly #unaskable = new Set<Question>();

  /** @param hasArrived Whether all of a commit has reached a player. */
  constructor(
    private readonly simulation: Simulation,
    private readonly history: History,
    private readonly script: Script,
    private readonly hasArrived: (player: string, commit: Commit) => boolean,
  ) {}

  /** @param isAfresh Also those whose answer nothing that has arrived can have changed. */
  async examine(player: string, circumstances: Circumstances, isAfresh = false): Promise<void> {
    let waiting = this.script.questions;
    // One answer may give the hash that another question needs.
    for (let before = Infinity; waiting.length < before;) {
      before = waiting.length;
      const unasked: Question[] = [];
      for (const question of waiting)
        if (!(await this.#ask(player, question, circumstances, isAfresh))) unasked.push(question);
      waiting = unasked;
    }
  }

  /** The one that the test calls, if it is running. */
  cellOf(player: string, dna: string): Cell | undefined {
    const id = this.script.cells.get(player)?.find((one) => one.dna === dna);
    const cell = id && this.simulation.nodes.find((node) => node.id === player)?.conductor?.cells.get(id);
    return cell?.isRunning ? cell : undefined;
  }

  /** Runs `init`, as opening the app would. One that fails does so again for the test, which may expect that. */
  async wake(player: string): Promise<void> {
    for (const { dna } of this.script.cells.get(player) ?? []) {
      const cell = this.cellOf(player, dna);
      if (cell && !cell.chain.isInitialized) await cell.initializer.ensure().catch(() => {});
    }
  }

  /** The payload, if the player could know each hash in it: its commit has arrived, or the app has shown it to them. */
  payloadFor(player: string, question: Question): Uint8Array | undefined {
    this.history.update();
    const { payload, named = [] } = fill(question, this.history) ?? {};
    const isKnown = named.every(
      ([hash, { commit }]) => this.hasArrived(player, commit) || this.#wasShown(player, hash, commit),
    );
    return isKnown ? payload : undefined;
  }

  sightingOf(call: Call, question: string, writes: boolean, circumstances: Circumstances): Sighting {
    const { commits } = this.history;
    const player = call.node;
    const miss = call.error === undefined ? undefined : missesOf(this.history, call.reads).at(-1);
    return {
      ...circumstances,
      player,
      question,
      call,
      writes,
      answer: call.result && comparable(call.result),
      commits: { own: commits.filter(({ node }) => node === player).length, all: commits.length },
      lacks: miss && `${miss.read.fn} misses ${miss.op.record.entryName ?? miss.op.record.action.type}`,
    };
  }

  /** False if it cannot be asked now. */
  async #ask(player: string, question: Question, circumstances: Circumstances, isAfresh: boolean): Promise<boolean> {
    const cell = this.cellOf(player, question.dna);
    const payload = cell?.chain.isInitialized && !this.#unaskable.has(question) && this.payloadFor(player, question);
    if (!cell || !payload) return false;
    const key = `${player} ${question.key}`;
    let { call, writes = false } = this.#latest.get(key) ?? {};
    if (!call || isAfresh || this.#mayHaveChanged(call, writes)) {
      const callsBefore = this.history.calls.length;
      const count = await cell.rehearse({ zome: question.zome, fn: question.fn, payload });
      this.history.update();
      call = this.history.calls.slice(callsBefore).find(({ origin }) => origin === "rehearsal");
      if (count === null) this.#unaskable.add(question);
      if (count === null || !call) return false;
      writes = count > 0;
    }
    const sighting = this.sightingOf(call, question.key, writes, circumstances);
    this.#latest.set(key, sighting);
    this.sightings.push(sighting);
    return true;
  }

  #mayHaveChanged({ node, index, reads, error }: Call, writes: boolean): boolean {
    const { history } = this;
    // What a validator or an authority looked at is not among the reads.
    if (error !== undefined || writes || reads.some(({ askedNetwork }) => askedNetwork)) return true;
    if (history.commits.some((commit) => commit.node === node && commit.index > index)) return true;
    // On Holochain 0.7, any op of an action makes that action readable.
    return reads.some(({ hash }) =>
      history.opsAt(hash).some(({ record }) =>
        record.ops.some((op) => {
          const arrival = history.arrivalOf(node, { ...op, record });
          return arrival > index && arrival < Infinity;
        }),
      ),
    );
  }

  #wasShown(player: string, hash: string, { index: since }: Commit): boolean {
    const { calls, signals } = this.history;
    return (
      calls.some(
        ({ node, origin, result, index }) =>
          node === player && (origin === "client" || origin === "rehearsal") && index > since && mentions(result, hash),
      ) ||
      signals.some(
        ({ node, from, payload, index }) => node === player && !from && index > since && mentions(payload, hash),
      )
    );
  }
}
