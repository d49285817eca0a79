import type { Simulation } from "../../backends/index.js";
import { hashToBytes } from "../../protocol/index.js";
import { areConductorCellsDhtsSynced, type Point, type Scenario } from "../../scenario/index.js";
import type { EventLog } from "../../trace/index.js";
import { History, type Call } from "../history/history.js";
import { isPanic } from "../history/panics.js";
import { missesOf } from "../history/reads.js";
import type { Lag } from "../model/lag.js";
import type { Body } from "../run/run.js";
import { Backlog } from "./backlog.js";
import { Examiner } from "./examiner.js";
import { admitNewcomer, NEWCOMER } from "./newcomer.js";
import type { Script } from "./script.js";
import { outcomeOf, type Sighting } from "./sighting.js";

const MOST_WRITES_CARRIED_ON = 4;
/** At the end of a run with no lag, to show the judges which answers change by themselves. */
const REPEATED_LOOKS = 5;

/** One run of a test, whose players are asked its questions after each write, and all through a lag if there is one. */
export class Examination {
  readonly history: History;
  /** The syncs that returned early. */
  readonly skipped: string[] = [];
  /** The writes that were made for a test which had stopped. */
  readonly carriedOn: string[] = [];
  hasLagged = false;
  /** Whether one more agent could join at the end. A run with no lag tries that too. */
  hasNewcomer = false;
  readonly #examiner: Examiner;
  readonly #simulation: Simulation;
  #backlog?: Backlog;
  #cancelTimer?: () => void;
  #callsBeforeLag = 0;
  #commitsSeen = -1;
  /** Calls that are made together reach their points together, and are served in turn. */
  #turn: Promise<unknown> = Promise.resolve();
  #isOver = false;

  constructor(
    private readonly scenario: Scenario,
    private readonly script: Script,
    private readonly maxDelayMs: number,
    private readonly lag?: Lag,
  ) {
    const simulation = (this.#simulation = scenario.backend as Simulation);
    this.history = new History(simulation.log as EventLog);
    this.#examiner = new Examiner(
      simulation,
      this.history,
      script,
      (player, commit) => this.#backlog?.hasArrived(player, commit) ?? true,
    );
  }

  get sightings(): Sighting[] {
    return this.#examiner.sightings;
  }

  get blindWriters(): Call[] {
    return this.#examiner.blindWriters;
  }

  /** Once a sync may return early, the test's own failure proves nothing. It only ends the calls. */
  async run(body: Body): Promise<void> {
    const { scenario, lag } = this;
    if (lag?.reversed) this.#simulation.dice.rig({ chance: "read order", answer: "newest first", node: lag.reversed });
    scenario.world.moments.watch((point, isCall) =>
      point.when === "before" && !lag?.players.includes(NEWCOMER)
        ? this.#inTurn(() => this.#reach(point, isCall))
        : undefined,
    );
    // The last look needs the conductors.
    for (const name of ["shutDown", "cleanUp"] as const) {
      const end = scenario[name].bind(scenario);
      scenario[name] = () => this.#finish().then(end);
    }
    try {
      await body(scenario);
    } finally {
      await this.#finish();
    }
  }

  async #finish(): Promise<void> {
    // In a world that is closing, nothing runs any more that could be waited for.
    if (this.scenario.world.ending) return;
    await this.#inTurn(async () => {
      this.#isOver = true;
      if (this.lag?.players.includes(NEWCOMER)) return this.#watchNewcomer(this.lag);
      if (this.#backlog) await this.#carryOn();
      await this.#catchUp();
      await this.#examineAll(true);
      if (this.lag) return;
      for (let again = 0; again < REPEATED_LOOKS; again++) await this.#examineAll(true);
      await this.#admitNewcomer();
    });
  }

  /** A test gives up at its first stale answer. Its users would go on to their next writes. */
  async #carryOn(): Promise<void> {
    const { history, script } = this;
    await this.#simulation.delivered();
    history.update();
    const made = new Set(history.calls.map(({ moment }) => moment));
    const next = script.attempts.findLastIndex(({ moment }) => made.has(moment)) + 1;
    for (const { moment, player } of script.attempts.slice(next, next + MOST_WRITES_CARRIED_ON)) {
      const call = await this.#examiner.perform(player, moment);
      if (!call) return;
      if (call.commits.length > 0) this.carriedOn.push(moment);
    }
  }

  async #admitNewcomer(): Promise<void> {
    const cells = await admitNewcomer(this.scenario);
    this.#examiner.cells.set(NEWCOMER, cells);
    this.hasNewcomer = this.script.questions.some(({ dna }) => this.#examiner.cellOf(NEWCOMER, dna));
  }

  /** The test has run undisturbed. What it wrote from the lag's call on now reaches a new agent, op by op. */
  async #watchNewcomer(lag: Lag): Promise<void> {
    const { history } = this;
    history.update();
    const first = history.calls.find(({ moment }) => moment === lag.from);
    if (!first) return;
    this.hasLagged = true;
    const backlog = (this.#backlog = new Backlog(this.scenario, history, lag, first.index));
    await this.#admitNewcomer();
    await this.#examiner.wake(NEWCOMER);
    await backlog.drain((player, circumstances) => this.#examiner.examine(player, circumstances));
  }

  #inTurn<Result>(work: () => Promise<Result>): Promise<Result | undefined> {
    const result = this.#turn.then(() => (this.#isOver ? undefined : work()));
    this.#turn = result.catch(() => {});
    return result;
  }

  async #reach({ moment }: Point, isCall: boolean): Promise<"skip" | undefined> {
    const { lag } = this;
    if (this.#backlog && lag) {
      const question = this.script.calls.get(moment);
      const caller = moment.replace(/ \S+( #\d+)?$/, "");
      if (moment.startsWith("dhtSync") && this.skipped.length < lag.skips) {
        this.skipped.push(moment);
        return "skip";
      }
      // The test passes hashes from player to player, as no app can. Such a call waits for the data.
      const mayGoOn = isCall
        ? question && this.#examiner.payloadFor(caller, question)
        : / signal( #\d+)?$/.test(moment);
      if (!mayGoOn) await this.#catchUp();
      return undefined;
    }
    // From the end of a lag, only the last look is of use.
    if (!this.hasLagged) await this.#examineAll(false);
    if (lag?.from === moment) this.#beginLag(lag);
    return undefined;
  }

  #beginLag(lag: Lag): void {
    this.history.update();
    this.hasLagged = true;
    this.#callsBeforeLag = this.history.calls.length;
    this.#backlog = new Backlog(this.scenario, this.history, lag, this.history.length);
    // The test may be sleeping or polling, or waiting for a signal that only the data can bring about.
    this.#cancelTimer = this.#simulation.clock.setTimer(this.maxDelayMs, "pause", () => {
      this.#inTurn(() => this.#catchUp()).catch((error: unknown) => this.#simulation.fail(error));
    });
  }

  async #catchUp(): Promise<void> {
    const backlog = this.#backlog;
    if (!backlog) return;
    this.#cancelTimer?.();
    await this.#simulation.delivered();
    this.history.update();
    const calls = this.history.calls.slice(this.#callsBeforeLag);
    this.#notePanics(calls, backlog);
    this.#examiner.blindWriters.push(
      ...calls.filter((call) => this.script.isExceededBy(call) && missesOf(this.history, call.reads).length > 0),
    );
    await backlog.drain((player, circumstances) => this.#examiner.examine(player, circumstances));
    this.#backlog = undefined;
    await this.#examineAll(true);
  }

  /** In the calls that were really made during the lag, callbacks included. */
  #notePanics(calls: Call[], backlog: Backlog): void {
    for (const call of calls) {
      const { moment, node, payload, origin } = call.root;
      if (!isPanic(call.error) || origin === "rehearsal" || !backlog.isBehind(call.node)) continue;
      // A test that has had a wrong answer may go on with input that no client would send.
      const question = this.script.calls.get(moment ?? "");
      const meant = question && this.#examiner.payloadFor(node, question);
      if (origin === "client" && !(meant && Buffer.from(meant).equals(payload))) continue;
      const key = question?.key ?? `${call.zome}/${call.fn}`;
      this.#examiner.note(key, outcomeOf(call, false, this.history, []), { view: "scattered", isBehind: true });
    }
  }

  async #examineAll(isAfresh: boolean): Promise<void> {
    const { history, lag } = this;
    history.update();
    if (!isAfresh && history.commits.length === this.#commitsSeen) return;
    const players = lag && !this.hasLagged ? lag.players : [...this.script.cells.keys()];
    // A player's first call runs `init`, whose writes must spread before anything is judged.
    for (const player of this.script.cells.keys()) await this.#examiner.wake(player);
    await this.#simulation.delivered();
    const view = (await this.#isSynced()) ? "synced" : "whole";
    for (const player of players) await this.#examiner.examine(player, { view, isBehind: false }, isAfresh);
    history.update();
    this.#commitsSeen = history.commits.length;
  }

  async #isSynced(): Promise<boolean> {
    const cells = [...this.script.cells].flatMap(([player, ids]) => {
      const conductor = this.scenario.conductors.find(({ name }) => name === player);
      return conductor
        ? ids.filter((id) => this.#examiner.cellOf(player, id.dna)).map((id) => ({ conductor, id }))
        : [];
    });
    for (const dna of new Set(cells.map(({ id }) => id.dna))) {
      const group = cells.filter(({ id }) => id.dna === dna);
      const members = group.map(({ conductor, id }) => ({
        conductor,
        cellId: [id.dna, id.agent].map(hashToBytes) as [Uint8Array, Uint8Array],
      }));
      if (!(await areConductorCellsDhtsSynced(members))) return false;
    }
    return true;
  }
}
