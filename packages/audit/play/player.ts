import { judgeCallbacks } from "../checks/callbacks.js";
import { lookBehindRefusal, lookForConflicts, rivalsOf } from "../checks/conflicts.js";
import { forgeAfter } from "../checks/forgeries.js";
import { lookForChance, lookForDisagreement } from "../checks/order.js";
import { noteGuards } from "../checks/permissions.js";
import { lookForRaces } from "../checks/races.js";
import { Secrets } from "../checks/secrets.js";
import { sweep, type Sweep } from "../checks/sweep.js";
import { isAccepted } from "../checks/unvalidated.js";
import type { Output } from "../model/lesson.js";
import { COUNT } from "../model/lore-keys.js";
import { hasOddValue, OUTSIDER, type Step } from "../model/story.js";
import { acts, isOk, isPersonal, seenIn, type Call, type Deed, type Outcome } from "../stage/outcome.js";
import type { Fact } from "../stage/records.js";
import { attempt, learnFrom, noteWrite, type Attempt } from "../trial/attempt.js";
import { beStrict } from "../trial/leniency.js";
import { isApt } from "../trial/names.js";
import { isDue, type Trial } from "../trial/trial.js";
import { keepLesson } from "./lessons.js";
import { persist } from "./persistence.js";
import { keepOddities, oddly } from "./oddities.js";

const FILLINGS = { inARow: 4, inAll: 24 };
const UNSWEPT: Sweep = { variants: [], others: [] };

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
  #fillings = 0;

  constructor(private readonly trial: Trial) {
    this.secrets = new Secrets(trial);
  }

  async play(call: Call, focus?: Fact, { onlyReads = false } = {}): Promise<Output | undefined> {
    const { trial } = this;
    const { stage, random } = trial;
    if (this.isSpoiled) return undefined;
    const outcome = await persist(trial, call, focus, onlyReads);
    if (outcome.error !== undefined) return void (await lookBehindRefusal(trial, outcome));
    // What a sweep finds out about a write is of use only if the write is then made.
    if (acts(outcome) && onlyReads) return undefined;
    const isFitting = isApt(trial, outcome);
    const swept = isFitting ? await sweep(trial, outcome) : UNSWEPT;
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

  /** Makes the call with odd values that it has been seen to accept. */
  async playOddly(call: Call, focus?: Fact): Promise<void> {
    const { trial } = this;
    const plain = await persist(trial, call, focus, false);
    const { fn, player } = plain.call;
    const outcome = isOk(plain) && (await oddly({ trial, fn, player, focus }, plain.call));
    if (outcome) await this.#write(outcome, UNSWEPT);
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

  async #write(outcome: Attempt, swept: Sweep): Promise<Deed | undefined> {
    const { trial } = this;
    const { stage, lore, random } = trial;
    const { fn, player } = outcome.call;
    const isFitting = isApt(trial, outcome);
    if (isFitting) noteGuards(trial, outcome, swept.others);
    const [spoiled, made] = [lore.count(`spoiled ${fn.key}`), lore.count(COUNT.made(fn))];
    if (player === OUTSIDER || (!isFitting && !random.chance(0.1))) return undefined;
    if (spoiled > 1 && !random.chance((made - spoiled + 0.05) / made)) return undefined;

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

    const next = second ? undefined : await lookForConflicts(trial, deed, rivals);
    if (!second && !hasOddValue(outcome.call) && isFitting) await forgeAfter(trial, deed, swept);
    if (outcome.isNew || isDue(trial, `lesson ${fn.key}`, 6)) keepLesson(trial, fn, deed.step, `made ${made % 3}`);
    if (next) await this.#fillUp(next);
    return deed;
  }

  /** A function that looks at what it writes may be counting towards a limit, so the players take turns at it. */
  async #fillUp(call: Call): Promise<void> {
    const { trial } = this;
    const isKnown = trial.lore.count(COUNT.conflicts(call.fn)) > 0;
    if (isKnown || this.#fillings >= FILLINGS.inARow || !isDue(trial, `fill ${call.fn.key}`, FILLINGS.inAll)) return;
    this.#fillings++;
    await this.play(call);
    this.#fillings--;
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
