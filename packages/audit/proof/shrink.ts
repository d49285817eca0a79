import { isAtOrBelow, leavesOf, withValueAt, type Path } from "../../shapes/index.js";
import { sliceOf, type Step } from "../model/story.js";
import { pinsOf, type Check } from "../model/suspicion.js";
import { hashIn } from "../model/values.js";
import { halvesOf, longListsIn } from "./long-lists.js";
import type { Case } from "./test-body.js";

/** Where it matters who made a call, the test could go on failing with another caller and yet claim something false. */
const BOUND_TO_PLAYERS: Check["type"][] = ["forgery", "conflict", "leak", "open call", "disagreement"];

/** The plainest case that still fails, or undefined if not even the whole story does. */
export async function shrink(
  whole: Case,
  fails: (tried: Case) => Promise<boolean>,
  hasTime: () => boolean,
): Promise<Case | undefined> {
  const { check } = whole;
  const pins = pinsOf(check);
  const writes = whole.story.filter(({ effect }) => effect !== "reads").map(({ id }) => id);
  const starts = [
    sliceOf(whole.story, pins, false),
    sliceOf(whole.story, pins, true),
    sliceOf(whole.story, [...pins, ...writes], false),
  ];
  for (const story of new Map(starts.map((one) => [one.length, one])).values()) {
    if (!(await fails({ story, check }))) continue;
    const best = new BestStory(story, async (tried) => hasTime() && (await fails({ story: tried, check })));
    await shortenLists(best, check);
    await dropSteps(best, check, starts[0].length);
    await simplifySteps(best, check);
    return { story: best.steps, check };
  }
  return undefined;
}

/** The plainest story so far that fails. */
class BestStory {
  constructor(
    public steps: Step[],
    private readonly fails: (tried: Step[]) => Promise<boolean>,
  ) {}

  async adopt(tried: Step[]): Promise<boolean> {
    const isBetter = await this.fails(tried);
    if (isBetter) this.steps = tried;
    return isBetter;
  }

  change(id: number, how: (step: Step) => Partial<Step>): Promise<boolean> {
    return this.adopt(this.steps.map((step) => (step.id === id ? { ...step, ...how(step) } : step)));
  }
}

async function shortenLists(best: BestStory, check: Check): Promise<void> {
  const halve = async (id: number, list: Path): Promise<void> => {
    const step = best.steps.find((one) => one.id === id)!;
    for (const half of halvesOf(step, list)) if (await best.change(id, () => half)) return halve(id, list);
  };
  for (const { id, input, oddities } of best.steps) {
    // A crash's title says how many items an unusual list has, so that list is put back whole later, or not at all.
    const named = check.type === "crash" ? oddities.map(({ path }) => String(path)) : [];
    for (const list of longListsIn(input)) if (!named.includes(String(list))) await halve(id, list);
  }
}

/** @param triedLength Of the story with only the steps that the check needs, which has been tried already. */
async function dropSteps(best: BestStory, check: Check, triedLength: number): Promise<void> {
  const needed = new Set(sliceOf(best.steps, pinsOf(check), false).map(({ id }) => id));
  const spare = (): number[] => best.steps.map(({ id }) => id).filter((id) => !needed.has(id));
  for (let size = Math.ceil(spare().length / 3); size >= 1; size = size === 1 ? 0 : Math.ceil(size / 3)) {
    const ids = spare().reverse();
    for (let at = 0; at < ids.length; at += size) {
      const tried = without(best.steps, ids.slice(at, at + size));
      const isNew = tried.length > needed.size || needed.size < triedLength;
      if (tried.length < best.steps.length && isNew) await best.adopt(tried);
    }
  }
}

/** Puts plain values for odd ones, takes out pauses and holds, and has one player make the calls. */
async function simplifySteps(best: BestStory, check: Check): Promise<void> {
  for (const { id, oddities, blindTo, pauseMs, player, isDubious } of best.steps) {
    for (const oddity of oddities) {
      // The hash that stood there before was of the run, and has no source here.
      if (holdsHash(oddity.plain)) continue;
      await best.change(id, (step) => ({
        input: withValueAt(step.input, oddity.path, oddity.plain),
        oddities: step.oddities.filter((one) => one !== oddity),
        slots: step.slots.filter(({ path }) => !isAtOrBelow(path, oddity.path)),
      }));
    }
    if (pauseMs) await best.change(id, () => ({ pauseMs: undefined }));
    if (best.steps.some((step) => step.id === blindTo)) await best.change(id, () => ({ blindTo: undefined }));
    const first = best.steps[0].player;
    const isFixed = BOUND_TO_PLAYERS.includes(check.type) || isLookedUp({ story: best.steps, check }, id);
    if (player !== first && !isFixed && (isDubious || id !== best.steps.at(-1)!.id))
      await best.change(id, () => ({ player: first }));
  }
}

/** Also without the steps that use their values. */
function without(story: Step[], ids: number[]): Step[] {
  const gone = new Set(ids);
  for (const { id, slots } of story)
    if (slots.some(({ source }) => "step" in source && gone.has(source.step))) gone.add(id);
  return story.filter(({ id }) => !gone.has(id));
}

/** Whether the test looks on the chain of that step's player for what it wrote. */
function isLookedUp({ story, check }: Case, id: number): boolean {
  const sources = story.flatMap(({ slots }) => slots.map(({ source }) => source));
  const isLate = "late" in check && check.late?.place.step === id;
  return isLate || sources.some((source) => (source.of === "record" || source.of === "signal") && source.step === id);
}

function holdsHash(value: unknown): boolean {
  return leavesOf(value).some((leaf) => hashIn(leaf.value));
}
