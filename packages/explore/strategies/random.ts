import type { Random } from "../../backends/index.js";
import { type Departure, isPartOfPublish } from "../model/deviation.js";
import type { FaultDice } from "./fault-dice.js";
import { BRIEFLY_MS, FOLLOW_UP_RATE, type Census, type Strategy } from "./strategy.js";

const SCATTER_RATE = 0.6;
/** All the background work of a run, however long it idles, weighs as much as this many other opportunities. */
const IDLE_OFFERS = 8;
/** A few lengths put delays in every order. More would only give the same actions other timestamps, to be signed anew. */
const BRIEF_EXTRAS_MS = [0, 5, 10, 15];
const LINGERING_SHARES = [1 / 16, 1 / 4, 1 / 2, 3 / 4];

/** Puts things off by chance. Each run first draws its own temper: how many, for how many calls, and how long. */
export function randomStrategy(random: Random, faults: FaultDice, census: Census): Strategy {
  // A delay of all a link's data hides what the order of its ops would show, so some runs are for those orders.
  const scatters = random.below(3) === 0;
  const rate = Math.min(0.5, (scatters ? 0.5 : random.pick([1.5, 3, 6, 12])) / Math.max(1, census.postponements));
  const endRate = random.pick([0, 0.05, 0.2]);
  const lingerRate = random.pick([0, 0.3, 0.8]);
  return {
    depart(opportunity): Departure | undefined {
      const fault = faults.roll(opportunity);
      if (fault !== null) return fault;
      const { options } = opportunity;
      if (opportunity.isFollowUp) return random.chance(FOLLOW_UP_RATE) ? random.pick(options) : undefined;
      if (opportunity.isIdle && !random.chance(IDLE_OFFERS / census.idle)) return undefined;
      const parts = scatters ? options.filter(isPartOfPublish) : [];
      if (parts.length > 0) return random.chance(SCATTER_RATE) ? random.pick(parts) : undefined;
      // Signals and overlapping calls are few beside the steps of data, and matter as much.
      const isRare = !/:(data|validation|integration|publishing)$/.test(opportunity.channel);
      if (!random.chance(isRare ? Math.min(0.5, 2 * rate) : rate)) return undefined;
      return random.below(3) === 0 ? options[0] : random.pick(options);
    },
    decide({ departure }, { isNew, leftMs }) {
      if (!isNew && random.chance(endRate)) return "end";
      const lingers = random.chance(departure.type === "partition" ? 0.8 : lingerRate);
      if (!lingers) return BRIEFLY_MS + random.pick(BRIEF_EXTRAS_MS);
      return BRIEFLY_MS + random.pick([leftMs, Math.floor(leftMs * random.pick(LINGERING_SHARES))]);
    },
  };
}
