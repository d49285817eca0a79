// A value that a write accepts may break a later call, as an empty list breaks the read that takes its first item.
import { placesIn } from "../../shapes/index.js";
import type { Variant } from "../checks/sweep.js";
import type { Ask } from "../inputs/ask.js";
import { edgesOf, withEdge } from "../inputs/edges.js";
import { refitted } from "../inputs/make.js";
import type { Example } from "../model/lore-keys.js";
import type { Shelf } from "../model/lore.js";
import type { Oddity } from "../model/story.js";
import type { Fn } from "../model/subject.js";
import { acts, isOk, type Call, type Outcome } from "../stage/outcome.js";
import { attempt, type Attempt } from "../trial/attempt.js";
import { weighted, type Trial } from "../trial/trial.js";

const MOST_AT_ONCE = 3;
const MOST_KEPT_BYTES = 2000;

/** Keeps each odd value that a writing function has accepted, until a run has written it. */
export function keepOddities({ lore }: Trial, variants: Variant[]): void {
  for (const { edge, outcome } of variants) {
    const { fn, player, input, oddities } = outcome.call;
    const isWorthIt = !edge.isEveryday && !edge.isConstant && String(edge.value).length < MOST_KEPT_BYTES;
    if (isWorthIt && oddities.length === 1 && isTaken(outcome))
      lore.keep(shelfOf(fn), oddities[0].words, { player, input, oddities });
  }
}

/** How much is to be gained by writing oddly with this function. */
export function oddPromise(trial: Trial, fn: Fn): number {
  return trial.lore.all(shelfOf(fn)).reduce((sum, { oddities }) => sum + promiseOf(trial, fn, oddities[0]), 0);
}

/** A call like this one, with the odd values that have been written least. Shrinking takes out those that do not matter. */
export async function oddly(ask: Ask, plain: Call): Promise<Attempt | undefined> {
  const { trial, fn } = ask;
  const { lore, random } = trial;
  const kept = lore.all(shelfOf(fn));
  const first = weighted(random, kept, ({ oddities }) => promiseOf(trial, fn, oddities[0]));
  if (!first) return undefined;
  const isKept = ({ words }: Oddity): boolean => lore.kept(shelfOf(fn), words) !== undefined;
  const variationsOf = (call: Call): Call[] =>
    placesIn(fn.input, call.input)
      .filter(
        ({ path }) =>
          !call.oddities.some(
            (oddity) => oddity.path.join().startsWith(path.join()) || path.join().startsWith(oddity.path.join()),
          ),
      )
      .flatMap((place) => edgesOf(ask, place).flatMap((edge) => (edge.isEveryday ? [] : withEdge(call, place, edge))))
      .filter(({ oddities }) => isKept(oddities.at(-1)!));

  // The place may be within a variant that this call does not have.
  const [{ words }] = first.oddities;
  let best = await attempt(
    trial,
    variationsOf(plain).find(({ oddities }) => oddities.at(-1)!.words === words) ?? refitted(ask, first),
  );
  if (!isTaken(best)) return undefined;
  for (let count = 1; count < MOST_AT_ONCE; count++) {
    const more = weighted(random, variationsOf(best.call), ({ oddities }) => promiseOf(trial, fn, oddities.at(-1)!));
    const outcome = more && random.chance(0.7) ? await attempt(trial, more) : undefined;
    if (outcome && isTaken(outcome)) best = outcome;
  }
  for (const oddity of best.call.oddities) lore.add(`oddly ${fn.key} ${oddity.words}`);
  return best;
}

function shelfOf({ key }: Fn): Shelf<Example> {
  return `odd examples ${key}`;
}

/** Nothing at all, and the most that there can be, break more code than other values do. */
function promiseOf({ lore }: Trial, fn: Fn, { words }: Oddity): number {
  const weight = /(empty|is 0|is -1|is NaN)$/.test(words) ? 8 : /\d{9}$|30 letters|one letter/.test(words) ? 2 : 0.5;
  return weight / (1 + lore.count(`oddly ${fn.key} ${words}`)) ** 2;
}

function isTaken(outcome: Outcome): boolean {
  return isOk(outcome) && acts(outcome);
}
