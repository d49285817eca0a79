// Searches the planted races of scenarios/races: `npm run races -- [--seeds 20] [--runs 1000] [--strategy pct] [--twins] [name ...]`.
import { parseArgs } from "node:util";
import { searchSettingsOf } from "../packages/explore/model/options.js";
import { search } from "../packages/explore/search/search.js";
import { Tally } from "../packages/explore/search/tally.js";
import { explore, RaceError, runScenario, type ExploreOptions } from "../packages/index.js";
import { plantedRaces, type PlantedRace } from "../scenarios/races/index.js";

type Strategy = NonNullable<ExploreOptions["strategy"]>;

const REPLAYS = 100;

const { values, positionals } = parseArgs({
  options: {
    seeds: { type: "string", default: "20" },
    strategy: { type: "string", multiple: true },
    runs: { type: "string", default: "1000" },
    twins: { type: "boolean" },
  },
  allowPositionals: true,
});
const RUNS = Number(values.runs);
const strategies = (values.strategy ?? ["random", "pct", "exhaustive"]) as Strategy[];
const races = (await plantedRaces()).filter(({ name }) => positionals.length === 0 || positionals.includes(name));

const headings = values.twins ? ["Replays that fail", "Runs of the twin that pass"] : strategies;
console.log(`| Race | ${headings.join(" | ")} |\n|${"---|".repeat(headings.length + 1)}`);
for (const race of races) {
  const cells = values.twins ? [await replays(race), await twin(race)] : [];
  for (const strategy of values.twins ? [] : strategies) cells.push(await runsToFailure(race, strategy));
  console.log(`| ${race.name} | ${cells.join(" | ")} |`);
}

/** The median and the worst over the seeds. Nothing is shrunk, which would take most of the time. */
async function runsToFailure(race: PlantedRace, strategy: Strategy): Promise<string> {
  // The seed gives an exhaustive search only its keys.
  const seeds = strategy === "exhaustive" ? 1 : Number(values.seeds);
  const runs: number[] = [];
  for (let seed = 1; seed <= seeds; seed++) {
    const depth = strategy === "exhaustive" ? 3 : undefined;
    const settings = searchSettingsOf({ runs: RUNS, faults: race.faults, strategy, seed, depth });
    const tally = new Tally();
    const { failure } = await search(
      { body: race.default, limits: settings, faultBudgets: settings.faults },
      settings,
      tally,
    );
    if (failure) runs.push(tally.runs);
  }
  if (runs.length === 0) return `none in ${RUNS}`;
  runs.sort((a, b) => a - b);
  const spread = seeds > 1 ? `${runs[runs.length >> 1]} / ${runs.at(-1)}` : String(runs[0]);
  return runs.length < seeds ? `${spread}, missed by ${seeds - runs.length}` : spread;
}

async function replays(race: PlantedRace): Promise<string> {
  const found = await find(race, { seed: 1 });
  let alike = 0;
  for (let count = 0; found && count < REPLAYS; count++) {
    const error = await runScenario(race.default, true, { replay: found.replay, logLevel: "silent" }).catch(
      (thrown: Error) => thrown,
    );
    alike += Number(error?.message === found.cause.message);
  }
  return `${alike} of ${REPLAYS}`;
}

async function twin(race: PlantedRace): Promise<string> {
  const found = await find({ ...race, default: race.fixed }, { seed: 1 });
  return found ? `fails in run ${found.runs}` : `${RUNS} of ${RUNS}`;
}

async function find(race: PlantedRace, options: ExploreOptions): Promise<RaceError | undefined> {
  try {
    await explore(race.default, { runs: RUNS, faults: race.faults, progress: false, ...options });
    return undefined;
  } catch (error) {
    if (error instanceof RaceError) return error;
    throw error;
  }
}
