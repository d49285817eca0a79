import { isDeepStrictEqual } from "node:util";
import { isSamePoint, type Point } from "../../scenario/index.js";
import type { ChanceDeparture, Deviation, End } from "../model/deviation.js";
import { otherAnswers } from "../run/draws.js";
import type { Run } from "../run/run.js";
import { BRIEFLY_MS } from "../strategies/strategy.js";

const MOST_ATTEMPTS = 1500;
const MOST_ENDS_TRIED = 40;

/** Gives the run of a plan if it fails in the same way. */
export type Attempt = (plan: Deviation[]) => Promise<Run | undefined>;

/** Reduces a failing run until no deviation can be left out, then says each as plainly and ends it as early as it can. */
export async function shrink(failing: Run, attempt: Attempt): Promise<Run> {
  const shrinker = new Shrinker(failing, attempt);
  await shrinker.removeSpans();
  await shrinker.rewriteEach(plainerForms);
  while (await shrinker.mergePair()) await shrinker.rewriteEach(plainerForms);
  await shrinker.removeSpans();
  await shrinker.rewriteEach(earlierEnds, true);
  await shrinker.rewriteEach(shorterDelays, true);
  await shrinker.removeSpans();
  return shrinker.best;
}

class Shrinker {
  #attempts = 0;

  constructor(
    public best: Run,
    private readonly attempt: Attempt,
  ) {}

  async removeSpans(): Promise<void> {
    for (let span = this.#plan.length; span >= 1;) {
      const before = this.#plan.length;
      for (let start = 0; start < this.#plan.length;) {
        const rest = this.#plan.filter((_, index) => index < start || index >= start + span);
        if (!(await this.#adopt(rest, this.#plan.length - 1))) start += span;
      }
      if (span > 1 || this.#plan.length === before) span >>= 1;
    }
  }

  /** One deviation may do the work of two if it starts with the other, lasts longer, or covers every link of a node. */
  async mergePair(): Promise<boolean> {
    const plan = this.#plan;
    for (const removed of plan) {
      for (const kept of plan.filter((other) => other !== removed)) {
        const { until: _until, ...endless } = kept;
        const stretched = [
          endless,
          { ...kept, until: removed.until },
          { ...kept, at: removed.at },
          { ...endless, at: removed.at },
        ];
        for (const merged of stretched.flatMap((form) => [form, ...widerForms(form)])) {
          const rest = plan.filter((one) => one !== removed).map((one) => (one === kept ? merged : one));
          if (await this.#adopt(rest, plan.length - 1)) return true;
        }
      }
    }
    return false;
  }

  /** Takes the first form that still fails. A timed end counts only if the run did not pass it by. */
  async rewriteEach(
    formsOf: (deviation: Deviation, run: Run) => Deviation[],
    mustEndSo: boolean = false,
  ): Promise<void> {
    for (let index = 0; index < this.#plan.length; index++) {
      for (const form of formsOf(this.#plan[index], this.best)) {
        const endsSo = ({ deviations }: Run): boolean =>
          !mustEndSo || isDeepStrictEqual(deviations[index]?.until, form.until);
        if (await this.#adopt(this.#plan.with(index, form), this.#plan.length, endsSo)) break;
      }
    }
  }

  get #plan(): Deviation[] {
    return this.best.deviations;
  }

  async #adopt(plan: Deviation[], mostDeviations: number, isFit?: (run: Run) => boolean): Promise<boolean> {
    const run = this.#attempts++ < MOST_ATTEMPTS ? await this.attempt(plan) : undefined;
    if (!run || run.deviations.length > mostDeviations || isFit?.(run) === false) return false;
    this.best = run;
    return true;
  }
}

/** A hold on all of a link's data reads best, and means the same on every backend. */
function plainerForms(deviation: Deviation, run: Run): Deviation[] {
  const { at, until } = deviation;
  if (deviation.type === "chance") return plainerAnswers(deviation);
  const hold = { type: "hold", kind: "data", at, until } as const;
  if (deviation.type === "pause") {
    const { node, stage } = deviation;
    if (stage === "commit" || stage === "post_commit") return [];
    // The op set out during an earlier call if it was the test's going on that brought it here.
    const starts = [at, ...pointsBefore(run, at).slice(-2).reverse()];
    return starts.map((start) => ({ ...hold, at: start, ...(stage === "publishing" ? { from: node } : { to: node }) }));
  }
  if (deviation.type !== "hold" || !deviation.seqs) return [];
  const { from, to, seqs, opType } = deviation;
  return [
    { ...hold, from, to },
    ...(opType
      ? [
          { ...hold, from, to, opType },
          { ...hold, from, to, seqs },
        ]
      : []),
  ];
}

/** An answer that is given every time still tests the app once its reads have changed. */
function plainerAnswers({ at, ...made }: Deviation & ChanceDeparture): Deviation[] {
  const forms = otherAnswers(made.node ?? "", made.chance, made.nth ?? 1);
  const place = forms.findIndex(({ answer, nth }) => answer === made.answer && nth === made.nth);
  return forms.slice(0, Math.max(0, place)).map((form) => ({ ...form, at }));
}

function widerForms(deviation: Deviation): Deviation[] {
  if (deviation.type !== "hold" || deviation.kind !== "data") return [];
  const { from, to, ...anyLink } = deviation;
  return from && to
    ? [
        { ...anyLink, to },
        { ...anyLink, from },
      ]
    : [];
}

/** A test that holds no longer than it must still passes once the app is fixed. */
function earlierEnds(deviation: Deviation, { points }: Run): Deviation[] {
  const { type, at, until } = deviation;
  if (type === "late" || type === "crash" || type === "chance") return [];
  const start = pointsBefore({ points }, at).length;
  const span = points.slice(start, until ? pointsBefore({ points }, until).length + 1 : undefined);
  const ends = span.flatMap((point, index): End[] => [
    ...(index > 0 ? [point] : []),
    { ...point, delayMs: BRIEFLY_MS },
  ]);
  const tried = ends.length > MOST_ENDS_TRIED ? [...ends.slice(0, MOST_ENDS_TRIED - 2), ...ends.slice(-2)] : ends;
  return tried.map((end) => ({ ...deviation, until: end }));
}

function shorterDelays(deviation: Deviation): Deviation[] {
  const { until } = deviation;
  const round = [50, 100, 200, 500, 1000, 2000, 5000, 10_000, 20_000].filter(
    (delayMs) => delayMs < (until?.delayMs ?? 0),
  );
  return round.map((delayMs) => ({ ...deviation, until: { ...(until as End), delayMs } }));
}

function pointsBefore({ points }: Pick<Run, "points">, point: Point): Point[] {
  return points.slice(
    0,
    Math.max(
      0,
      points.findIndex((one) => isSamePoint(one, point)),
    ),
  );
}
