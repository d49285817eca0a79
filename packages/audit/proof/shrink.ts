import { leavesOf, withValueAt, type Path } from "../../shapes/index.js";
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
  let story: Step[] | undefined;
  for (const start of new Map(starts.map((one) => [one.length, one])).values()) {
    if (!(await fails({ story: start, check }))) continue;
    story = start;
    break;
  }
  if (!story) return undefined;

  let best = story;
  const adopt = async (tried: Step[]): Promise<boolean> => {
    const isBetter = hasTime() && (await fails({ story: tried, check }));
    if (isBetter) best = tried;
    return isBetter;
  };
  const halve = async (id: number, list: Path): Promise<void> => {
    const halves = halvesOf(
      best.find((step) => step.id === id)!,
      list,
    );
    for (const half of halves)
      if (await adopt(best.map((step) => (step.id === id ? half : step)))) return halve(id, list);
  };
  for (const { id, input, oddities } of best) {
    // A crash's title says how many items an unusual list has, so that list is put back whole below, or not at all.
    const named = check.type === "crash" ? oddities.map(({ path }) => String(path)) : [];
    for (const list of longListsIn(input)) if (!named.includes(String(list))) await halve(id, list);
  }

  const needed = new Set(sliceOf(best, pins, false).map(({ id }) => id));
  const spare = (): number[] => best.map(({ id }) => id).filter((id) => !needed.has(id));
  for (let size = Math.ceil(spare().length / 3); size >= 1; size = size === 1 ? 0 : Math.ceil(size / 3)) {
    const ids = spare().reverse();
    for (let at = 0; at < ids.length; at += size) {
      const tried = without(best, ids.slice(at, at + size));
      // The first of the starts has been tried already.
      const isNew = tried.length > needed.size || needed.size < starts[0].length;
      if (tried.length < best.length && isNew) await adopt(tried);
    }
  }

  const change = (id: number, how: (step: Step) => Partial<Step>): Promise<boolean> =>
    adopt(best.map((step) => (step.id === id ? { ...step, ...how(step) } : step)));
  for (const { id, oddities, blindTo, pauseMs, player, isDubious } of best) {
    for (const oddity of oddities) {
      // The hash that stood there before was of the run, and has no source here.
      if (holdsHash(oddity.plain)) continue;
      await change(id, (step) => ({
        input: withValueAt(step.input, oddity.path, oddity.plain),
        oddities: step.oddities.filter((one) => one !== oddity),
        slots: step.slots.filter(({ path }) => !oddity.path.every((part, at) => path[at] === part)),
      }));
    }
    if (pauseMs) await change(id, () => ({ pauseMs: undefined }));
    if (best.some((step) => step.id === blindTo)) await change(id, () => ({ blindTo: undefined }));
    const first = best[0].player;
    const isFixed = BOUND_TO_PLAYERS.includes(check.type) || isLookedUp({ story: best, check }, id);
    if (player !== first && !isFixed && (isDubious || id !== best.at(-1)!.id))
      await change(id, () => ({ player: first }));
  }
  return { story: best, check };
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
