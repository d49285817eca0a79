import type { Simulation } from "../../backends/index.js";
import type { Cell } from "../../conductor/index.js";
import type { CellId } from "../../protocol/index.js";
import type { Call, Commit, History } from "../history/history.js";
import { mentions } from "../history/reads.js";
import type { Observation } from "../judges/observation.js";
import { fill, type Question, type Script } from "./script.js";
import { outcomeOf, type Outcome, type Sighting } from "./sighting.js";

export type Circumstances = Pick<Observation, "view" | "isBehind" | "arriving">;

/** Asks players the test's questions at times when the test does not, by calls that leave nothing behind. */
export class Examiner {
  readonly sightings: Sighting[] = [];
  /** Those of each player that can be asked. */
  readonly cells: Map<string, CellId[]>;
  /** The calls that wrote more than in the calm run, having missed something. */
  readonly blindWriters: Call[] = [];
  readonly #latest = new Map<string, Outcome>();
  /** Those that reach outside their cell. */
  readonly #unaskable = new Set<Question>();

  /** @param hasArrived Whether all of a commit has reached a player. */
  constructor(
    private readonly simulation: Simulation,
    private readonly history: History,
    private readonly script: Script,
    private readonly hasArrived: (player: string, commit: Commit) => boolean,
  ) {
    this.cells = new Map(script.cells);
  }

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
    const id = this.cells.get(player)?.find((one) => one.dna === dna);
    const cell = id && this.simulation.nodes.find((node) => node.id === player)?.conductor?.cells.get(id);
    return cell?.isRunning ? cell : undefined;
  }

  /** Runs `init`, as opening the app would. One that fails does so again for the test, which may expect that. */
  async wake(player: string): Promise<void> {
    for (const { dna } of this.cells.get(player) ?? []) {
      const cell = this.cellOf(player, dna);
      if (cell && !cell.chain.isInitialized) await cell.initializer.ensure().catch(() => {});
    }
  }

  /** Really makes one of the test's calls, if the player could. */
  async perform(player: string, moment: string): Promise<Call | undefined> {
    const question = this.script.calls.get(moment) as Question;
    const [cell, payload] = [this.cellOf(player, question.dna), this.payloadFor(player, question)];
    if (!cell || !payload) return undefined;
    const callsBefore = this.history.calls.length;
    // How it ended is in the log.
    await cell.call({ zome: question.zome, fn: question.fn, payload, capSecret: null }, cell.id.agent).catch(() => {});
    await this.simulation.delivered();
    this.history.update();
    const call = this.history.calls
      .slice(callsBefore)
      .find(({ node, origin }) => node === player && origin === "client");
    return call && Object.assign(call, { moment });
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

  note(question: string, outcome: Outcome, circumstances: Circumstances): void {
    const { commits } = this.history;
    const player = outcome.call.node;
    const own = commits.filter(({ node }) => node === player).length;
    this.sightings.push({ player, question, commits: { own, all: commits.length }, ...circumstances, ...outcome });
  }

  /** False if it cannot be asked now. */
  async #ask(player: string, question: Question, circumstances: Circumstances, isAfresh: boolean): Promise<boolean> {
    const cell = this.cellOf(player, question.dna);
    const payload = cell?.chain.isInitialized && !this.#unaskable.has(question) && this.payloadFor(player, question);
    if (!cell || !payload) return false;
    const key = `${player} ${question.key}`;
    let outcome = this.#latest.get(key);
    if (!outcome || isAfresh || this.#mayHaveChanged(outcome)) {
      const callsBefore = this.history.calls.length;
      const { isCutShort, records } = await cell.rehearse({ zome: question.zome, fn: question.fn, payload });
      this.history.update();
      const call = this.history.calls.slice(callsBefore).find(({ origin }) => origin === "rehearsal");
      if (isCutShort) this.#unaskable.add(question);
      if (isCutShort || !call) return false;
      outcome = outcomeOf(call, records.length > 0, this.history, this.blindWriters);
      this.#latest.set(key, outcome);
    }
    this.note(question.key, outcome, circumstances);
    return true;
  }

  #mayHaveChanged({ call: { node, index, reads, error }, writes }: Outcome): boolean {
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
