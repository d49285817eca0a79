import { ownWords } from "../../explore/index.js";
import { judgeCallbacks } from "../checks/callbacks.js";
import { lookForConflicts, rivalsOf } from "../checks/conflicts.js";
import { forgeAfter } from "../checks/forgeries.js";
import { lookForChance, lookForDisagreement } from "../checks/order.js";
import { noteGuards } from "../checks/permissions.js";
import { lookForRaces } from "../checks/races.js";
import { Secrets } from "../checks/secrets.js";
import { sweep, type Sweep } from "../checks/sweep.js";
import { isAccepted } from "../checks/unvalidated.js";
import { mended } from "../inputs/make.js";
import { isCrash } from "../model/failures.js";
import type { Output } from "../model/lesson.js";
import { COUNT } from "../model/lore-keys.js";
import { hasOddValue, OUTSIDER, type Step } from "../model/story.js";
import { acts, isOk, isPersonal, seenIn, type Call, type Deed, type Outcome } from "../stage/outcome.js";
import type { Fact } from "../stage/records.js";
import { attempt, learnFrom, noteWrite, type Attempt } from "../trial/attempt.js";
import { beStrict } from "../trial/leniency.js";
import { isApt, namedIn } from "../trial/names.js";
import { isDue, type Trial } from "../trial/trial.js";
import { mayYetWrite } from "./choices.js";
import { keepLesson } from "./lessons.js";
import { keepOddities, oddly, oddPromise } from "./oddities.js";

/** How many changes are tried on a refused call. */
const PERSISTENCE = { neverSucceeded: 16, otherwise: 3 };
const PAUSE_MS = 2 * 60 * 60 * 1000;

/** Takes one call as far as it goes: mends it if it is refused, makes it if it writes, and puts it to every check. */
export class Player {
  /** The calls that were made, and the reads that worked. */
  readonly deeds: Deed[] = [];
  readonly reads: Outcome[] = [];
  /** Changed calls that have reached new code, and are worth playing in their turn. */
  readonly leads: Call[] = [];
  readonly secrets: Secrets;
  /** Peers have refused a write, after which the network is of no more use. */
  isSpoiled = false;

  constructor(private readonly trial: Trial) {
    this.secrets = new Secrets(trial);
  }

  async play(call: Call, focus?: Fact, { onlyReads = false } = {}): Promise<Output | undefined> {
    const { trial } = this;
    const { stage, random } = trial;
    if (this.isSpoiled) return undefined;
    const outcome = await this.#persist(call, focus, onlyReads);
    if (outcome.error !== undefined) return undefined;
    // What a sweep finds out about a write is of use only if the write is then made.
    if (acts(outcome) && onlyReads) return undefined;
    const isFitting = isApt(trial, outcome);
    const swept = isFitting ? await sweep(trial, outcome) : { variants: [], others: [] };
    keepOddities(trial, swept.variants);
    for (const { outcome: lead } of swept.variants) {
      if (lead.isNew && isOk(lead) && (trial.isOddRun || !acts(lead) || !hasOddValue(lead.call)))
        this.leads.push(lead.call);
    }
    if (isOk(outcome) && isFitting) await lookForRaces(trial, outcome);
    // A function that only makes the links of a path may be a read, or may be all that fills that path.
    if (acts(outcome) || (outcome.writes.length > 0 && random.chance(0.3))) {
      const deed = onlyReads ? undefined : await this.#write(outcome, swept);
      return deed && stage.outputs.get(deed.step.id);
    }
    if (isFitting) await this.#read(outcome);
    return { result: outcome.result, entries: [] };
  }

  async #persist(call: Call, focus: Fact | undefined, isBrief: boolean): Promise<Attempt> {
    const { trial } = this;
    const { lore, stage } = trial;
    const { fn } = call;
    const rarity = ({ refusal = "" }: Attempt): number => -lore.count(COUNT.refused(fn, refusal));
    let best = await attempt(trial, call);
    let tries = isBrief
      ? 1
      : lore.count(COUNT.succeeded(fn)) === 0
        ? PERSISTENCE.neverSucceeded
        : PERSISTENCE.otherwise;
    for (; best.error !== undefined && !isCrash(best.error) && tries > 0; tries--) {
      if (best.isNew && lore.count(COUNT.succeeded(fn)) === 0) keepLesson(trial, fn, stage.draft(best), best.refusal!);
      const next = await attempt(
        trial,
        mended({ trial, fn, player: call.player, focus }, best.call, ownWords(best.error)),
      );
      if (
        next.error === undefined ||
        (!isCrash(next.error) && next.refusal !== best.refusal && rarity(next) > rarity(best))
      )
        best = next;
    }
    if (!isBrief && isOk(best) && mayYetWrite(trial, fn)) best = await this.#asAuthors(best);
    return best.uses.has("sys_time") && !isBrief ? this.#afterWaiting(best) : best;
  }

  /** A function that has found nothing to do may act on what is the caller's own. */
  async #asAuthors(idle: Attempt): Promise<Attempt> {
    for (const player of new Set(seenIn(idle).map(({ fact }) => fact.player))) {
      const outcome = player === idle.call.player ? idle : await attempt(this.trial, { ...idle.call, player });
      if (outcome.error === undefined && acts(outcome)) return outcome;
    }
    return idle;
  }

  /** Lets time pass if the function would then go another way, as it does after a deadline. */
  async #afterWaiting(now: Attempt): Promise<Attempt> {
    const { trial } = this;
    const { stage, lore, random } = trial;
    const { call } = now;
    if (isCrash(now.error) || (now.error === undefined && !isDue(trial, `later ${call.fn.key}`, 6))) return now;
    const later = await stage.rehearse(call, {
      answer: ({ name, answer }) => (name === "sys_time" ? (answer as number) + PAUSE_MS * 1000 : answer),
    });
    const isOpened = now.error !== undefined && later.error === undefined;
    const differs =
      isOpened || isCrash(later.error) || (later.error === undefined && lore.uncovered(later.ran).length > 20);
    if (!differs || !random.chance(0.7)) return now;
    await stage.pause(PAUSE_MS);
    return attempt(trial, call);
  }

  async #read(outcome: Attempt): Promise<void> {
    const { trial } = this;
    const { call } = outcome;
    this.reads.push(outcome);
    trial.stage.remember(outcome);
    if (outcome.isNew && seenIn(outcome).length > 0) keepLesson(trial, call.fn, trial.stage.draft(outcome), "deepest");
    await lookForChance(trial, outcome);
    await lookForDisagreement(trial, outcome);
    // An agent's own writes are never late for it, and it is given its own of two equal entries.
    if (isPersonal(outcome) || !seenIn(outcome).some(({ fact }) => fact.player === call.player)) return;
    const outsiders = await attempt(trial, { ...call, player: OUTSIDER });
    if (!isOk(outsiders)) return;
    await lookForRaces(trial, outsiders);
    await lookForChance(trial, outsiders);
  }

  async #write(plain: Attempt, swept: Sweep): Promise<Deed | undefined> {
    const { trial } = this;
    const { stage, lore, random } = trial;
    const { fn, player } = plain.call;
    const isFitting = isApt(trial, plain);
    if (isFitting) noteGuards(trial, plain, swept.others);
    const [spoiled, made] = [lore.count(`spoiled ${fn.key}`), lore.count(COUNT.made(fn))];
    if (player === OUTSIDER || (!isFitting && !random.chance(0.1))) return undefined;
    if (spoiled > 1 && !random.chance((made - spoiled + 0.05) / made)) return undefined;

    // What a sweep has found is forged from the plain record.
    const mayBeOdd =
      trial.isOddRun && swept.variants.length === 0 && random.chance(Math.min(0.8, 0.2 + oddPromise(trial, fn) / 4));
    const focus = namedIn(trial, plain.call.input)[0];
    const outcome = (mayBeOdd && (await oddly({ trial, fn, player, focus }, plain.call))) || plain;
    const rivals = await rivalsOf(trial, outcome);
    const blind = (swept.variants.length + swept.others.length > 0 ? [] : rivals).find(
      (rival) => lore.add(`together ${fn.key} ${rival.outcome.call.fn.key}`) > 1 && random.chance(0.4),
    );
    const hold = blind && stage.scenario.network.hold({ kind: ["publish", "gossip"] });
    const deed = await this.#make(outcome, { isDubious: !isFitting || changesOthers(outcome) });
    const second =
      blind && (await this.#make(blind.outcome, { blindTo: deed.step.id, isDubious: changesOthers(blind.outcome) }));
    await hold?.release();
    for (const one of second ? [deed, second] : [deed]) await this.#judge(one);
    if (this.isSpoiled || deed.outcome.error !== undefined) return undefined;

    if (!second) await lookForConflicts(trial, deed, rivals);
    if (!second && outcome === plain && isFitting) await forgeAfter(trial, deed, swept);
    if (outcome.isNew || isDue(trial, `lesson ${fn.key}`, 6)) keepLesson(trial, fn, deed.step, `made ${made % 3}`);
    return deed;
  }

  async #make(rehearsed: Outcome, marks: Pick<Step, "blindTo" | "isDubious">): Promise<Deed> {
    const { trial } = this;
    const deed = await trial.stage.perform(rehearsed, marks);
    beStrict(trial, deed.outcome);
    if (rehearsed.isCutShort || deed.outcome.error !== undefined) learnFrom(trial, deed.outcome, deed.step);
    for (const fact of isApt(trial, deed.outcome) ? deed.facts : [])
      noteWrite(trial, rehearsed.call.fn, fact, deed.facts);
    trial.lore.add(COUNT.made(rehearsed.call.fn));
    if (deed.outcome.error === undefined) this.deeds.push(deed);
    return deed;
  }

  async #judge(deed: Deed): Promise<void> {
    const { trial } = this;
    if (!this.isSpoiled && !(await isAccepted(trial, deed))) {
      trial.lore.add(`spoiled ${deed.outcome.call.fn.key}`);
      this.isSpoiled = true;
    }
    if (this.isSpoiled) return;
    await judgeCallbacks(trial, deed);
    this.secrets.follow(deed);
  }
}

function changesOthers({ writes }: Outcome): boolean {
  return writes.some(
    ({ original, player, type }) => original !== undefined && original.player !== player && type.kind === "entry",
  );
}
