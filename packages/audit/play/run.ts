import { Random, StepLimitError } from "../../backends/index.js";
import { messageOf } from "../../conductor/index.js";
import { forgeRecords } from "../checks/forgeries.js";
import { tryOpenFunctions } from "../checks/open-functions.js";
import { again, callFor } from "../inputs/make.js";
import type { Lesson } from "../model/lesson.js";
import { COUNT, SHELF } from "../model/lore-keys.js";
import { Lore, type LoreData } from "../model/lore.js";
import { ACTORS, hasOddValue, OUTSIDER, PLAYERS, type Name } from "../model/story.js";
import type { Fn, RecordType, Subject } from "../model/subject.js";
import type { Suspicion } from "../model/suspicion.js";
import { onStage } from "../stage/open-stage.js";
import { touches } from "../stage/reads.js";
import type { Fact } from "../stage/records.js";
import { asPlayer, noteWrite } from "../trial/attempt.js";
import { namedIn } from "../trial/names.js";
import { someOf, weighted, type Trial } from "../trial/trial.js";
import { goalOf, isWriter, nearness, recentRecord, typesWantedBy, weightOfRead, weightOfTurn } from "./choices.js";
import { follow } from "./lessons.js";
import { oddPromise } from "./oddities.js";
import { Player } from "./player.js";

export interface RunResult {
  additions: LoreData;
  suspicions: Suspicion[];
}

/** A run ends at the first of these. Its network stays small, so that calls are quick and stories short. */
const MOST = { rehearsals: 500, deeds: 22, turns: 120 };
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
    if (!hasBegun) throw error;
    // What the run had learned until then still holds, and the report tells of it.
    const [message] = messageOf(error).split(/\n| Raise /, 1);
    const cause =
      error instanceof StepLimitError
        ? "signals or callbacks set each other off without end"
        : `of this error: ${message}`;
    lore.keep(SHELF.mishaps, cause.replace(/\d+/g, ""), cause);
  });
  return { additions: lore.additions, suspicions };
}

class Run {
  readonly #player: Player;
  readonly #goal: Fn;
  readonly #turns = new Map<Fn, number>();
  #deedsFollowed = 0;

  constructor(private readonly trial: Trial) {
    this.#player = new Player(trial);
    this.#goal = goalOf(trial);
  }

  async play(number: number): Promise<void> {
    const { trial } = this;
    const { subject, stage, random } = trial;
    const player = this.#player;
    await this.#wake();
    if (number < subject.lessons.length) await this.#follow(subject.lessons[number]);
    else {
      const near = weighted(random, subject.functions, (fn) => (isWriter(trial, fn) ? nearness(fn, this.#goal) : 0));
      for (const fn of [this.#goal, near]) if (fn && random.chance(0.8)) await this.#followOneOf(fn);
    }
    // A long lesson leaves some room for the run's own calls.
    const mostDeeds = Math.max(MOST.deeds, player.deeds.length + MOST.deeds / 2);
    const mostRehearsals = Math.max(MOST.rehearsals, stage.rehearsals + MOST.rehearsals / 2);
    for (let turn = 0; turn < MOST.turns && !player.isSpoiled; turn++) {
      if (stage.rehearsals >= mostRehearsals || player.deeds.length >= mostDeeds) break;
      if (player.leads.length > 0 && random.chance(0.5)) await player.play(player.leads.pop()!);
      else if (player.deeds.length > 0 && random.chance(0.25)) await this.#repeat();
      else await this.#takeTurn(trial.isOddRun && random.chance(0.5));
      await this.#readAfterWrites();
    }
    const successes = [...player.deeds.map(({ outcome }) => outcome), ...player.reads].map(({ call }) => call);
    if (!player.isSpoiled) await tryOpenFunctions(trial, successes, player.secrets.kept);
  }

  /** Runs `init` everywhere, as opening the app would, and forges what has been written by then. */
  async #wake(): Promise<void> {
    const { trial } = this;
    const { subject, stage } = trial;
    // The set-up's records come first.
    const firstSteps: Fn = { key: "first steps", role: "", zome: "", name: "firstSteps", input: { kind: "null" } };
    const written: [Fn, Fact[]][] = [[firstSteps, [...stage.records.all]]];
    for (const fact of stage.records.all) noteWrite(trial, firstSteps, fact, []);
    for (const role of subject.roles) {
      const { zome = "" } = subject.functions.find((fn) => fn.role === role) ?? {};
      const init: Fn = { key: `${role}/init`, role, zome, name: "init", input: { kind: "null" } };
      for (const player of PLAYERS) {
        const facts = await stage.wake(player, { role, zome, name: "init" });
        for (const fact of facts) noteWrite(trial, init, fact, facts);
        if (player === ACTORS[0]) written.push([init, facts]);
      }
    }
    for (const [writer, facts] of written) await forgeRecords(trial, writer, facts);
  }

  async #followOneOf(fn: Fn): Promise<void> {
    const { lore, random } = this.trial;
    const lessons = lore.all(SHELF.lessons(fn));
    if (lessons.length > 0) await this.#follow(random.pick(lessons));
  }

  #follow(lesson: Lesson): Promise<void> {
    return follow(this.trial, lesson, async (call) => {
      const output = await this.#player.play(call);
      await this.#readAfterWrites();
      return output;
    });
  }

  async #takeTurn(isOdd: boolean): Promise<void> {
    const { trial } = this;
    const { subject, random } = trial;
    const recent = recentRecord(trial);
    const weightOf = (fn: Fn): number =>
      (weightOfTurn(trial, fn, recent) * nearness(fn, this.#goal)) / (1 + (this.#turns.get(fn) ?? 0));
    const odd = isOdd ? weighted(random, subject.functions, (one) => oddPromise(trial, one)) : undefined;
    const fn = odd ?? weighted(random, subject.functions, weightOf)!;
    this.#turns.set(fn, (this.#turns.get(fn) ?? 0) + 1);
    const wanted = typesWantedBy(trial, fn);
    for (const type of wanted) if (!recentRecord(trial, [type]) && random.chance(0.7)) await this.#provide(type, fn);
    const fits = recent && (wanted.length === 0 || wanted.includes(recent.type) || random.chance(0.3));
    const focus = fits ? recent : (recentRecord(trial, wanted) ?? recent);
    // Only its author can use a private record.
    const own = recentRecord(
      trial,
      wanted.filter(({ isPrivate }) => isPrivate),
    );
    const likely = own && random.chance(0.7) ? own.player : focus && random.chance(0.4) ? focus.player : OUTSIDER;
    const player = likely === OUTSIDER ? random.pick(ACTORS) : likely;
    const call = callFor({ trial, fn, player, focus });
    if (call) await (odd ? this.#player.playOddly(call, focus) : this.#player.play(call, focus));
  }

  /** Goes the way to a function that is known to create what another needs. */
  async #provide(type: RecordType, needy: Fn): Promise<void> {
    const { subject, lore, random } = this.trial;
    const writers = subject.functions.filter((fn) => fn !== needy && lore.count(COUNT.creates(fn, type)) > 0);
    if (writers.length > 0) await this.#followOneOf(random.pick(writers));
  }

  /** Most faults of order need one thing done twice: two updates of a record, two claims of a name. */
  async #repeat(): Promise<void> {
    const { trial } = this;
    const { random } = trial;
    const outcomes = this.#player.deeds.map(({ outcome }) => outcome);
    const timesMade = (fn: Fn): number => outcomes.filter(({ call }) => call.fn === fn).length;
    const { call } = weighted(
      random,
      outcomes,
      ({ call, reads }) => (reads.length > 0 ? 3 : 1) / timesMade(call.fn) ** 3,
    )!;
    const player = random.chance(0.5) ? call.player : random.pick(ACTORS);
    const ask = { trial, fn: call.fn, player, focus: namedIn(trial, call.input)[0] };
    const freshShare = player === call.player ? 0.9 : random.pick([0, 0, 0.5, 1]);
    const varied = ask.focus && random.chance(0.5) ? callFor(ask) : undefined;
    await this.#player.play(varied ?? again(ask, asPlayer(trial, call, player), freshShare), ask.focus);
  }

  /** Asks again what a write has changed, and tries the reads that may be about it. */
  async #readAfterWrites(): Promise<void> {
    const { trial } = this;
    const { subject, random } = trial;
    const { deeds, reads } = this.#player;
    for (const deed of deeds.slice(this.#deedsFollowed)) {
      const { facts, step, calls } = deed;
      const stale = new Map(reads.filter((read) => touches(read.reads, facts)).map(({ call }) => [call.fn, call]));
      const asked = someOf(random, [...stale.values()], AFTER_WRITE.readsAgain, () => 1);
      for (const call of asked) await this.#player.play(call, undefined, { onlyReads: true });

      const focus = facts.find(({ type }) => type.kind === "entry") ?? namedIn(trial, step.input)[0];
      const others = subject.functions.filter((fn) => !asked.some((call) => call.fn === fn));
      const count = AFTER_WRITE.newReads * (hasOddValue(step) ? 3 : 1);
      const told = calls.find(({ origin }) => origin === "remote-signal")?.node as Name | undefined;
      for (const fn of someOf(random, others, count, (one) => weightOfRead(trial, one, deed, focus))) {
        const player = told && random.chance(0.7) ? told : random.pick(ACTORS);
        const call = callFor({ trial, fn, player, focus });
        if (call) await this.#player.play(call, focus, { onlyReads: true });
      }
    }
    this.#deedsFollowed = deeds.length;
  }
}
