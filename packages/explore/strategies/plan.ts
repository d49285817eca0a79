import { isSamePoint, type Point } from "../../scenario/index.js";
import { departureOf, START, type Departure, type Deviation, type MessageDeparture } from "../model/deviation.js";
import type { Occasion, Opportunity, Standing, Strategy } from "./strategy.js";

/** Makes the given deviations and no others. */
export class PlanStrategy implements Strategy {
  #waiting: Deviation[];
  /** Those whose point has come, each with how many signals, calls or draws that it fits have passed since. */
  readonly #armed = new Map<Deviation, number>();
  readonly #made = new Map<Departure, Deviation>();

  /** @param patienceMs How long after a point a deviation lasts that has no end of its own. */
  constructor(
    private readonly plan: readonly Deviation[],
    private readonly patienceMs = Infinity,
  ) {
    this.#waiting = [...plan];
    this.reached(START);
  }

  /** Those that have found nothing to act on. */
  get unmade(): Deviation[] {
    const made = new Set(this.#made.values());
    return this.plan.filter((deviation) => !made.has(deviation));
  }

  reached(point: Point): void {
    for (const deviation of this.#armed.keys()) {
      const { until, type } = deviation;
      const isOver = until
        ? isSamePoint(until, point) && until.delayMs === undefined
        : type === "late" || type === "crash";
      if (isOver) this.#armed.delete(deviation);
    }
    for (const deviation of this.#waiting) if (isSamePoint(deviation.at, point)) this.#armed.set(deviation, 0);
    this.#waiting = this.#waiting.filter(({ at }) => !isSamePoint(at, point));
  }

  depart({ options }: Opportunity): Departure | undefined {
    let chosen: Deviation | undefined;
    for (const [deviation, passed] of this.#armed) {
      if (!options.some((option) => fits(deviation, option))) continue;
      this.#armed.set(deviation, passed + 1);
      if (!("nth" in deviation) || (deviation.nth ?? 0) <= passed + 1) chosen ??= deviation;
    }
    if (!chosen) return undefined;
    this.#armed.delete(chosen);
    // Counts start again at each point, so the offer knows the number that holds now.
    const counted = "nth" in chosen && options.find((option) => "nth" in option && fits(chosen, option));
    const departure = counted || departureOf(chosen);
    this.#made.set(departure, chosen);
    return departure;
  }

  decide({ departure }: Standing, { point, isNew }: Occasion): "end" | number {
    const until = this.#made.get(departure)?.until;
    if (!until) return this.patienceMs;
    if (!isSamePoint(until, point)) return Infinity;
    return until.delayMs ?? (isNew ? 0 : "end");
  }
}

function fits(wanted: Departure, offered: Departure): boolean {
  if (wanted.type !== offered.type) return false;
  if ("kind" in wanted && "kind" in offered) return fitsMessage(wanted, offered);
  if (wanted.type === "chance" && offered.type === "chance")
    return wanted.chance === offered.chance && wanted.answer === offered.answer && wanted.node === offered.node;
  const place = (departure: Departure): string =>
    `${"node" in departure && departure.node} ${"stage" in departure && departure.stage}`;
  return place(wanted) === place(offered);
}

function fitsMessage(wanted: MessageDeparture, offered: MessageDeparture): boolean {
  const { kind, from = offered.from, to = offered.to, seqs } = wanted;
  if (kind !== offered.kind || from !== offered.from || to !== offered.to) return false;
  return !seqs || (offered.seqs !== undefined && seqs[0] <= offered.seqs[1] && offered.seqs[0] <= seqs[1]);
}
