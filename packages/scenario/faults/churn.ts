import { Random } from "../../backends/index.js";
import type { Conductor } from "../conductors/conductor.js";
import { asList, checkedDuration, shown, type OneOrMore } from "../input/checks.js";
import { sleep } from "../script/wait-until.js";
import type { World } from "../world/world.js";
import { conductorOf, type Party } from "./parties.js";

/** How players leave and return in `scenario.churn`. */
export interface ChurnOptions {
  /** Everyone is back when this has passed. */
  durationMs: number;
  /** How long each stays on average. A fifth of the duration by default. */
  upMs?: number;
  /** How long each is away on average. A tenth of the duration by default. */
  downMs?: number;
  /** The way in which they leave; "offline" by default, which lets a player go on writing. */
  how?: "offline" | "crash" | "shutDown";
}

/** One time that a player was away during `scenario.churn`. */
export interface Outage {
  /** The name of its conductor. */
  conductor: string;
  /** When it left, counted from the start of the churn. */
  atMs: number;
  /** How long it was away. */
  forMs: number;
}

const WAYS = ["offline", "crash", "shutDown"];
const MAX_OUTAGES = 100_000;

/** The outages are drawn from the seed in advance, so that they are the same in every backend. */
export async function churn(world: World, parties: OneOrMore<Party>, options: ChurnOptions): Promise<Outage[]> {
  const durationMs = checkedDuration(options?.durationMs, "durationMs");
  const upMs = Math.max(1, checkedDuration(options.upMs ?? durationMs / 5, "upMs"));
  const downMs = Math.max(1, checkedDuration(options.downMs ?? durationMs / 10, "downMs"));
  const { how = "offline" } = options;
  if (!WAYS.includes(how)) throw new TypeError(`how must be one of ${WAYS.join(", ")}, but got ${shown(how)}.`);
  const conductors = [...new Set(asList(parties).map((party) => conductorOf(party, "Each who churns")))];
  if ((conductors.length * durationMs) / (upMs + downMs) > MAX_OUTAGES) {
    throw new RangeError(`That is more than ${MAX_OUTAGES} outages. Raise upMs or downMs, or lower durationMs.`);
  }

  const { backend } = world;
  const round = world.nextLabel("churn");
  const plans = conductors.map(({ node }) => {
    const random = new Random(world.seed, `${round} ${node.id}`);
    const around = (meanMs: number): number => Math.ceil(meanMs / 2) + random.below(Math.ceil(meanMs));
    const plan: Outage[] = [];
    for (let atMs = around(upMs); atMs < durationMs;) {
      const forMs = Math.min(around(downMs), durationMs - atMs);
      plan.push({ conductor: node.id, atMs, forMs });
      atMs += forMs + around(upMs);
    }
    return plan;
  });

  const startUs = backend.clock.nowUs();
  const until = (atMs: number): Promise<void> =>
    sleep(backend, Math.max(0, atMs - (backend.clock.nowUs() - startUs) / 1000));
  const follow = async (conductor: Conductor, plan: Outage[]): Promise<void> => {
    for (const { atMs, forMs } of plan) {
      await until(atMs);
      await (how === "offline" ? conductor.goOffline() : conductor[how]());
      await until(atMs + forMs);
      await (how === "offline" ? conductor.goOnline() : conductor.startUp());
    }
  };
  await Promise.all([until(durationMs), ...conductors.map((conductor, index) => follow(conductor, plans[index]))]);
  return plans.flat().sort((one, other) => one.atMs - other.atMs);
}
