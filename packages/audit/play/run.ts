import { Random } from "../../backends/index.js";
import { messageOf } from "../../conductor/index.js";
import { exampleOf, placesIn } from "../../shapes/index.js";
import { again, callFor } from "../inputs/make.js";
import { COUNT, SHELF } from "../model/lore-keys.js";
import { Lore, type LoreData } from "../model/lore.js";
import { ACTORS, OUTSIDER, PLAYERS, type Name } from "../model/story.js";
import type { Fn, Subject } from "../model/subject.js";
import type { Suspicion } from "../model/suspicion.js";
import { onStage } from "../stage/open-stage.js";
import type { Deed } from "../stage/outcome.js";
import { touches } from "../stage/reads.js";
import type { Fact } from "../stage/records.js";
import { asPlayer } from "../trial/attempt.js";
import { likeness, namedIn, shareNoun } from "../trial/names.js";
import { someOf, weighted, type Trial } from "../trial/trial.js";
import { follow } from "./lessons.js";
import { oddPromise } from "./oddities.js";
import { isWriter, mayYetWrite, Player } from "./player.js";

export interface RunResult {
  additions: LoreData;
  suspicions: Suspicion[];
}

/** A run ends at the first of these. Its network stays small, so that calls are quick and stories short. */
const MOST = { rehearsals: 600, deeds: 22, turns: 120 };
const AFTER_WRITE = { readsAgain: 4, newReads: 4 };

/** Plays the app once. What happens follows from the seed, the run's number and the lore alone. */
export async function playRun(subject: Subject, seed: number, number: number, data: LoreData): Promise<RunResult> {
  const lore = new Lore(data);
  const suspicions: Suspicion[] = [];
  const random = new Random(seed, `audit ${number}`);
  let hasBegun = false;
  await onStage(subject, (stage) => {
    hasBegun = true;
    return new Run({ subject, stage, lore, random, suspicions, isOddRun: number > 4 && number % 3 === 2 }).play(number);
  }).catch((error: unknown) => {
    // Such as signals that answer each other for ever. What the run had learned until then still holds.
    if (!hasBegun || !/^(StepLimit|Stuck)Error$/.test(Object(error).name)) throw error;
    const [cause] = messageOf(error).split(/\n| Raise /, 1);
    lore.keep(SHELF.mishaps, cause.replace(/\d+/g, ""), cause);
  });
  return { additions: lore.additions, suspicions };
}

class Run {
  readonly #player: Player;
  /** What this run is to get to, or to spend its time around. */
  readonly #goal: Fn;
  readonly #turns = new Map<Fn, number>();
  #deedsFollowed = 0;

  constructor(private readonly trial: Trial) {
    const { subject, lore, random } = trial;
    this.#player = new Player(trial);
    const weightOf = (fn: Fn): number =>
      (lore.count(COUNT.succeeded(fn)) === 0 ? 4 : isWriter(trial, fn) || mayYetWrite(trial, fn) ? 2 : 0.6) /
      (1 + lore.count(`goal ${fn.key}`)) ** 2;
    this.#goal = weighted(random, subject.functions, weightOf)!;
    lore.add(`goal ${this.#goal.key}`);
  }

  async play(number: number): Promise<void> {
    const { trial } = this;
    const { subject, stage, lore, random } = trial;
    const player = this.#player;
    await this.#wake();
    const own = (fn: Fn): Subject["lessons"] => lore.all(SHELF.lessons(fn));
    const near = weighted(random, subject.functions, (fn) =>
      own(fn).length > 0 && isWriter(trial, fn) ? this.#nearness(fn) : 0,
    );
    const known = [this.#goal, near].flatMap((fn) =>
      fn && own(fn).length > 0 && random.chance(0.8) ? random.pick(own(fn)) : [],
    );
    for (const lesson of number < subject.lessons.length ? [subject.lessons[number]] : known) {
      await follow(trial, lesson, async (call) => {
        const output = await player.play(call);
        await this.#readAfterWrites();
        return output;
      });
    }
    const [firstDeed, firstRehearsal] = [
      Math.max(0, player.deeds.length - 8),
      Math.max(0, stage.rehearsals - MOST.rehearsals / 2),
    ];
    for (let turn = 0; turn < MOST.turns && !player.isSpoiled; turn++) {
      if (stage.rehearsals - firstRehearsal >= MOST.rehearsals || player.deeds.length - firstDeed >= MOST.deeds) break;
      await this.#takeTurn();
      await this.#readAfterWrites();
    }
    const successes = [...player.deeds.map(({ outcome }) => outcome), ...player.reads].map(({ call }) => call);
    if (!player.isSpoiled) await player.secrets.tryOpenFunctions(successes);
  }

  /** Runs `init` everywhere, as opening the app would. */
  async #wake(): Promise<void> {
    const { subject, stage } = this.trial;
    for (const role of subject.roles) {
      const zome = subject.functions.find((fn) => fn.role === role)?.zome ?? "";
      for (const player of PLAYERS) await stage.wake(player, { role, zome, name: "init" });
    }
  }

  async #takeTurn(): Promise<void> {
    const { trial } = this;
    const { subject, random } = trial;
    const { deeds, leads } = this.#player;
    if (leads.length > 0 && random.chance(0.5)) return void (await this.#player.play(leads.pop()!));

    // Most faults of order need one thing done twice: two updates of a record, two claims of a name.
    const timesMade = ({ outcome }: Deed): number =>
      deeds.filter((one) => one.outcome.call.fn === outcome.call.fn).length;
    const repeated =
      random.chance(0.25) &&
      weighted(random, deeds, (deed) => (deed.outcome.reads.length > 0 ? 3 : 1) / timesMade(deed) ** 3);
    if (repeated) {
      const { call } = repeated.outcome;
      const player = random.chance(0.5) ? call.player : random.pick(ACTORS);
      const ask = { trial, fn: call.fn, player, focus: namedIn(trial, call.input)[0] };
      const same = again(
        ask,
        asPlayer(trial, call, player),
        player === call.player ? 0.9 : random.pick([0, 0, 0.5, 1]),
      );
      const varied = ask.focus && random.chance(0.5) ? callFor(ask) : undefined;
      return void (await this.#player.play(varied ?? same, ask.focus));
    }

    const focus = this.#focus();
    const fn = weighted(random, subject.functions, (one) => this.#weightOf(one, focus))!;
    this.#turns.set(fn, (this.#turns.get(fn) ?? 0) + 1);
    const player = focus && focus.player !== OUTSIDER && random.chance(0.4) ? focus.player : random.pick(ACTORS);
    const call = callFor({ trial, fn, player, focus });
    if (call) await this.#player.play(call, focus);
  }

  /** Asks again what a write has changed, and tries the reads that may be about it. */
  async #readAfterWrites(): Promise<void> {
    const { trial } = this;
    const { subject, lore, random } = trial;
    const { deeds, reads } = this.#player;
    for (const { facts, step, calls } of deeds.slice(this.#deedsFollowed)) {
      const stale = reads.filter((read) => touches(read.reads, facts));
      const latest = [...new Map(stale.map((read) => [read.call.fn, read])).values()];
      const asked = someOf(random, latest, AFTER_WRITE.readsAgain, () => 1).map(({ call }) => call);
      for (const call of asked) await this.#player.play(call, undefined, { onlyReads: true });

      const focus = facts.find(({ type }) => type.kind === "entry") ?? namedIn(trial, step.input)[0];
      const weightOf = (fn: Fn): number => {
        if (isWriter(trial, fn) || asked.some((call) => call.fn === fn) || lore.count(COUNT.ranAway(fn)) > 3) return 0;
        const isKnownReader = facts.some(({ type }) => lore.count(COUNT.reads(fn, type)) > 0);
        const isAlike = shareNoun(fn.name, step.fn.name) || (focus !== undefined && takes(fn, focus));
        return isKnownReader ? 10 : isAlike ? 3 : lore.count(COUNT.succeeded(fn)) === 0 ? 0.3 : 0.03;
      };
      const told = calls.find(({ origin }) => origin === "remote-signal")?.node as Name | undefined;
      const count = AFTER_WRITE.newReads * (step.oddities.length > 0 ? 3 : 1);
      for (const fn of someOf(random, subject.functions, count, weightOf)) {
        const player = told && random.chance(0.7) ? told : random.pick(ACTORS);
        const call = callFor({ trial, fn, player, focus });
        if (call) await this.#player.play(call, focus, { onlyReads: true });
      }
    }
    this.#deedsFollowed = deeds.length;
  }

  /** A recent record, so that calls build on each other. */
  #focus(): Fact | undefined {
    const { stage, random } = this.trial;
    const entries = stage.records.all.filter(({ type, operation }) => type.kind === "entry" && operation !== "delete");
    return weighted(
      random,
      entries,
      (fact) => (fact.deletes.length > 0 ? 0.2 : 1) / (entries.length - entries.indexOf(fact)),
    );
  }

  #nearness(fn: Fn): number {
    const goal = this.#goal;
    const isInZome = fn.role === goal.role && fn.zome === goal.zome;
    return fn === goal ? 6 : (isInZome ? 1 : 0.3) * (shareNoun(fn.name, goal.name) ? 3 : 1);
  }

  #weightOf(fn: Fn, focus: Fact | undefined): number {
    const { trial } = this;
    const { lore } = trial;
    const calls = lore.count(COUNT.calls(fn)) + lore.count(COUNT.calledOut(fn));
    const unsolved = calls === 0 ? 20 : 0.3 + 3 / (1 + calls / 200);
    const own =
      lore.count(COUNT.succeeded(fn)) === 0 || mayYetWrite(trial, fn)
        ? unsolved
        : isWriter(trial, fn)
          ? 2 + 6 / (1 + lore.count(`made ${fn.key}`))
          : 0.4;
    const readiness = !needsRecord(fn) ? 1 : !focus ? 0.05 : takes(fn, focus) ? 3 : 0.7;
    const oddness = trial.isOddRun ? 1 + Math.min(oddPromise(trial, fn) / 6, 3) : 1;
    const cost = 1 + lore.count(COUNT.ranAway(fn)) ** 2;
    // It has looked for links or records that are there now.
    const isWanted =
      !isWriter(trial, fn) &&
      mayYetWrite(trial, fn) &&
      [...(focus?.related ?? [])].some(({ type }) => lore.count(COUNT.reads(fn, type)) > 0);
    return (
      (own * oddness * readiness * (isWanted ? 4 : 1) * this.#nearness(fn)) / cost / (1 + (this.#turns.get(fn) ?? 0))
    );
  }
}

const hashFields = new WeakMap<Fn, (string | undefined)[]>();

/** The fields of its plainest input that take the hash of an action. */
function hashFieldsOf(fn: Fn): (string | undefined)[] {
  if (!hashFields.has(fn)) {
    const places = placesIn(fn.input, exampleOf(fn.input)).filter(
      ({ shape }) => shape.kind === "hash" && shape.kinds.includes("action"),
    );
    hashFields.set(
      fn,
      places.map(({ field }) => field),
    );
  }
  return hashFields.get(fn)!;
}

function needsRecord(fn: Fn): boolean {
  return hashFieldsOf(fn).length > 0;
}

function takes(fn: Fn, { type }: Fact): boolean {
  return hashFieldsOf(fn).some((field) => likeness(field, type) > 0 || likeness(fn.name, type) > 0);
}
