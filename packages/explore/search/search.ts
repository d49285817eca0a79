import { Random } from "../../backends/index.js";
import { realElapsedMs } from "../../platform/index.js";
import type { SearchSettings } from "../model/options.js";
import { runOnce, type Run, type Subject } from "../run/run.js";
import { Aiming } from "./aiming.js";
import { aimsOf } from "./aims.js";
import { CALM_BRANCH, ExhaustiveStrategy, type Branch } from "../strategies/exhaustive.js";
import { FaultDice } from "../strategies/fault-dice.js";
import { withLuck } from "../strategies/luck.js";
import { pctStrategy } from "../strategies/pct.js";
import { randomStrategy } from "../strategies/random.js";
import { CALM } from "../strategies/strategy.js";
import { seedOfRun } from "./run-seeds.js";
import type { Tally } from "./tally.js";

/** A run's place in the one long search that all shards and workers add up to. */
export type Rank = [major: number, minor: number];

export interface Failure extends Pick<Run, "seed" | "deviations" | "points"> {
  rank: Rank;
  error: Error;
}

export interface SearchResult {
  failure?: Failure;
  /** An exhaustive search has run out of schedules. */
  isComplete: boolean;
}

export function isBefore(one: Rank, other: Rank): boolean {
  return (one[0] - other[0] || one[1] - other[1]) < 0;
}

/** Runs this search's share of the schedules in order, up to the first failure. `isWanted` can end it early. */
export async function search(
  subject: Subject,
  settings: SearchSettings,
  tally: Tally,
  isWanted: (rank: Rank) => boolean = () => true,
): Promise<SearchResult> {
  const deadline = realElapsedMs() + settings.timeMs;
  const mayRun = (rank: Rank): boolean => realElapsedMs() < deadline && isWanted(rank);
  const runs = (settings.strategy === "exhaustive" ? enumerate : sample)(subject, settings, mayRun);
  for (let next = await runs.next(); ; next = await runs.next()) {
    if (next.done) return { isComplete: next.value };
    const [rank, run] = next.value;
    // Every share begins with the calm run, and the first counts it.
    if (rank[0] > 0 || settings.share.index === 0 || run.status === "failed") tally.add(run);
    const { status, seed, deviations, points, error } = run;
    if (status === "failed" && error) return { failure: { rank, seed, deviations, points, error }, isComplete: false };
  }
}

type Runs = AsyncGenerator<[Rank, Run], boolean>;

/** Run k depends only on the seed and k. */
async function* sample(subject: Subject, settings: SearchSettings, mayRun: (rank: Rank) => boolean): Runs {
  const { seed, share, runs, strategy, depth } = settings;
  const calm = subject.calm ?? (await runOnce(subject, CALM, seed, { events: true }));
  yield [[0, 0], calm];
  const { census } = calm;
  const aiming = new Aiming(strategy === "random" ? aimsOf(calm, settings) : [], seed);
  for (let number = share.index || share.count; number < runs && mayRun([number, 0]); number += share.count) {
    const random = new Random(seed, `run ${number}`);
    const faults = new FaultDice(random, settings.faults, census);
    const chooser =
      strategy === "pct" ? pctStrategy(random, faults, census, depth) : randomStrategy(random, faults, census);
    const chosen = aiming.strategyFor(number) ?? withLuck(chooser, new Random(seed, `luck ${number}`));
    yield [[number, 0], await runOnce(subject, chosen, seedOfRun(number, calm))];
  }
  return false;
}

/** All runs with one deviation, then all with two, and so on. */
async function* enumerate(
  subject: Subject,
  { seed, share, runs, depth }: SearchSettings,
  mayRun: (rank: Rank) => boolean,
): Runs {
  let runsLeft = Math.ceil(runs / share.count);
  for (let level = [CALM_BRANCH]; level.length > 0;) {
    const stack = level.reverse();
    const deeper: Branch[] = (level = []);
    for (let branch = stack.pop(); branch; branch = stack.pop()) {
      const rank: Rank = [branch.depth, branch.root];
      if (runsLeft-- === 0 || (branch.depth > 0 && !mayRun(rank))) return false;
      const strategy = new ExhaustiveStrategy(branch, depth);
      yield [rank, await runOnce(subject, strategy, seed)];
      for (const next of strategy.branches) {
        if (next.root % share.count === share.index) (next.depth === branch.depth ? stack : deeper).push(next);
      }
    }
  }
  return true;
}
