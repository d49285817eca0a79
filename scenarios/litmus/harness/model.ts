import type { ProbeLine } from "../../../fixtures/probe/probe.js";
import { searchSettingsOf } from "../../../packages/explore/model/options.js";
import { search } from "../../../packages/explore/search/search.js";
import { Tally } from "../../../packages/explore/search/tally.js";
import { runScenario, Snapshot, type Scenario } from "../../../packages/index.js";
import { outcomeOf, type Counts, type Litmus } from "./litmus.js";
import { REQUEST_TIMEOUT_MS, Stage } from "./stage.js";
import { trialOn } from "./trial.js";

const OPTIONS = { requestTimeoutMs: REQUEST_TIMEOUT_MS };
const NETWORK_SEED = "litmus";

/** Tests with the same cast start from the same network, which also keeps search from deviating in the set-up. */
const snapshots = new Map<string, Promise<Snapshot>>();

/** The outcomes under the default schedule, for the seeds from 1 on. */
export async function runOrdinarily(litmus: Litmus, line: ProbeLine, runs: number): Promise<Counts> {
  const counts: Counts = {};
  const body = await bodyOf(litmus, line, counts);
  for (let seed = 1; seed <= runs; seed++) await runScenario(body, true, { ...OPTIONS, backend: "simulation", seed });
  return counts;
}

/** The outcomes under the search that `explore` makes by default, until it has made `runs` or has seen enough. */
export async function searchOutcomes(
  litmus: Litmus,
  line: ProbeLine,
  { runs, seed, isEnough }: { runs: number; seed: number; isEnough?: (counts: Counts) => boolean },
): Promise<Counts> {
  const counts: Counts = {};
  const settings = searchSettingsOf({ runs, seed });
  const body = await bodyOf(litmus, line, counts);
  const subject = { body, limits: settings, faultBudgets: settings.faults, scenarioOptions: OPTIONS };
  await search(subject, settings, new Tally(), () => !isEnough?.(counts));
  return counts;
}

/** A trial that fails is counted under its error, which no test has among its outcomes. */
async function bodyOf(litmus: Litmus, line: ProbeLine, counts: Counts): Promise<(scenario: Scenario) => Promise<void>> {
  const { cast, properties } = litmus;
  const stageIn = (scenario: Scenario): Stage => new Stage(scenario, line, NETWORK_SEED, properties);
  const key = JSON.stringify([line, cast, properties]);
  const taking = snapshots.get(key) ?? Snapshot.take((scenario) => stageIn(scenario).open(cast), { seed: 1 });
  snapshots.set(key, taking);
  const snapshot = await taking;
  return async (scenario) => {
    const stage = stageIn(scenario);
    const { players } = await snapshot.fork(scenario);
    for (const role of cast)
      stage.players.set(
        role,
        players.find(({ appId }) => appId.startsWith(`${role} `))!,
      );
    const outcome = await outcomeOf(litmus, trialOn(stage, 0)).catch((error) => String(error).split("\n")[0]);
    counts[outcome] = (counts[outcome] ?? 0) + 1;
  };
}
