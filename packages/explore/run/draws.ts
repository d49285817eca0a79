import { CHANCES, LATE_READ_US, type Chance, type ChanceAnswer } from "../../conductor/index.js";
import type { ChanceDeparture } from "../model/deviation.js";

/** A call that reads a hundred lists fails at one of the first as well as at a later one. */
const DRAWS_TOLD_APART = 8;

/** One node's draw of one chance. */
export interface Draw {
  chance: Chance;
  /** Counting from 1, since the test's last call or wait. */
  nth: number;
  /** Whether nothing is due to happen for this long. */
  isQuietFor(durationUs: number): boolean;
}

/** How search treats a chance. */
interface Rule {
  /** Whether it tries an answer for the rest of the run, for a single draw, or both. */
  lasting: boolean;
  single: boolean;
  /** Whether another answer would show nothing new. By default, that is so of all but the first few draws. */
  isRedundant?(draw: Draw): boolean;
  /** A search that may also lose messages leaves it alone. */
  needsDelivery?: true;
}

const RULES: Record<Chance, Rule> = {
  "read order": { lasting: true, single: true },
  "stored order": { lasting: true, single: false },
  authority: { lasting: true, single: true },
  "signal in a burst": { lasting: true, single: true },
  "due together": { lasting: true, single: true },
  "signal and answer": { lasting: false, single: true },
  "slow call": { lasting: false, single: true },
  // To have the rest happen every time would fail any scenario at all, by its time-outs.
  "sixth request": { lasting: false, single: true },
  "late dependency": { lasting: false, single: true },
  "next read": { lasting: false, single: true, isRedundant: (draw) => draw.isQuietFor(LATE_READ_US) },
  // With an empty arc every read is a request, and to lose one would also fail any scenario.
  "arc at start": { lasting: false, single: true, needsDelivery: true },
};

/** On the calm schedule "50 ms later" lets happen all that "after other work" does, and more. */
const NOT_TRIED: ChanceAnswer = "after other work";

/** The other ways in which a node's nth draw could go, the plainest first. */
export function otherAnswers(node: string, chance: Chance, nth: number): ChanceDeparture[] {
  const answers = CHANCES[chance].slice(1).filter((answer) => answer !== NOT_TRIED);
  const { lasting, single } = RULES[chance];
  const others: ChanceDeparture[] = [];
  // One that cannot differ between draws cannot differ between nodes either.
  if (lasting && !single) for (const answer of answers) others.push({ type: "chance", chance, answer });
  if (lasting && single) for (const answer of answers) others.push({ type: "chance", chance, answer, node });
  if (single) for (const answer of answers) others.push({ type: "chance", chance, answer, node, nth });
  return others;
}

export function isRedundant(draw: Draw): boolean {
  return RULES[draw.chance].isRedundant?.(draw) ?? draw.nth > DRAWS_TOLD_APART;
}

export function needsDelivery(chance: Chance): boolean {
  return RULES[chance].needsDelivery === true;
}
