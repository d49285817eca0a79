import { CHANCES, type Chance, type ChanceAnswer } from "../../conductor/index.js";
import type { ChanceDeparture } from "../model/deviation.js";

/** Whether search tries an answer for the rest of the run, for a single draw, or both. */
export const SPANS: Record<Chance, { lasting: boolean; single: boolean }> = {
  "read order": { lasting: true, single: true },
  "stored order": { lasting: true, single: false },
  authority: { lasting: true, single: true },
  "signal in a burst": { lasting: true, single: true },
  "due together": { lasting: true, single: true },
  "signal and answer": { lasting: false, single: true },
  "slow call": { lasting: false, single: true },
  // To have these happen every time would fail any scenario at all, by its time-outs.
  "sixth request": { lasting: false, single: true },
  "next read": { lasting: false, single: true },
  "arc at start": { lasting: false, single: true },
  "late dependency": { lasting: false, single: true },
};

/** On the calm schedule "50 ms later" lets happen all that "after other work" does, and more. */
const NOT_TRIED: ChanceAnswer = "after other work";

/** The other ways in which a node's nth draw could go, the plainest first. */
export function otherAnswers(node: string, chance: Chance, nth: number): ChanceDeparture[] {
  const answers = CHANCES[chance].slice(1).filter((answer) => answer !== NOT_TRIED);
  const { lasting, single } = SPANS[chance];
  // One that cannot differ between draws cannot differ between nodes either.
  const spans = [...(lasting ? [single ? { node } : {}] : []), ...(single ? [{ node, nth }] : [])];
  return spans.flatMap((span) => answers.map((answer) => ({ type: "chance" as const, chance, answer, ...span })));
}
