import type { Random } from "../../backends/index.js";
import type { Lore } from "../model/lore.js";
import { isOdd, sliceOf, type Step } from "../model/story.js";
import type { Subject } from "../model/subject.js";
import { pinsOf, type Suspicion } from "../model/suspicion.js";
import type { Stage } from "../stage/stage.js";

/** One run of an audit: its network, what is known from the runs before it, and what it has come to suspect. */
export interface Trial {
  subject: Subject;
  stage: Stage;
  lore: Lore;
  random: Random;
  suspicions: Suspicion[];
  /** Only such a run commits unusual values. They can break every later read, which would hide other faults. */
  isOddRun: boolean;
}

/** In case the first story's test does not fail. */
const STORIES_KEPT = 3;

/** True the first few times that it is asked about a key, in the whole audit. */
export function isDue({ lore }: Trial, key: string, times: number): boolean {
  return lore.count(key) < times && lore.add(key) < times;
}

/** The story is the run's so far and then `last`, unless another is given. */
export function suspect(
  trial: Trial,
  suspicion: Omit<Suspicion, "story">,
  last: Step[] = [],
  story = [...trial.stage.story, ...last],
): void {
  const { id, check, readings } = suspicion;
  const isPlain = !sliceOf(story, pinsOf(check), true).some(isOdd);
  const key = `suspected ${id} ${check.type} ${readings[0].severity} ${readings[0].unless} ${isPlain}`;
  if (isDue(trial, key, STORIES_KEPT)) trial.suspicions.push({ ...suspicion, story });
}

/** Undefined if no item has any weight. */
export function weighted<Item>(
  random: Random,
  items: readonly Item[],
  weightOf: (item: Item) => number,
): Item | undefined {
  const weights = items.map(weightOf);
  let left = random.fraction() * weights.reduce((sum, weight) => sum + weight, 0);
  return items.find((_, index) => (left -= weights[index]) < 0);
}

/** Up to `count` different items, the heavier ones more likely. */
export function someOf<Item>(
  random: Random,
  items: readonly Item[],
  count: number,
  weightOf: (item: Item) => number,
): Item[] {
  const left = new Map(items.map((item) => [item, weightOf(item)]));
  const chosen: Item[] = [];
  while (chosen.length < count) {
    const item = weighted(random, [...left.keys()], (one) => left.get(one)!);
    if (item === undefined) break;
    chosen.push(item);
    left.delete(item);
  }
  return chosen;
}
