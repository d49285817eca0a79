import type { ScenarioOptions } from "../scenario/index.js";
import { printable } from "../trace/index.js";
import { replayLag } from "./behind/replay-lag.js";
import { sentenceOf } from "./wording/explain.js";
import { direct, type Body, type Run, type Subject } from "./run/run.js";
import { PlanStrategy } from "./strategies/plan.js";
import { decodeReplay, momentsOf, ReplayError, shortHash } from "./replay/format.js";
import type { Recording } from "./replay/shape.js";

/** Fails as the scenario fails. A run that leaves the record proves nothing about the race, so that fails too. */
export async function replay(body: Body, source: string, scenarioOptions: ScenarioOptions = {}): Promise<void> {
  if (typeof source !== "string")
    throw new TypeError("`replay` must be the string that explore gave, or the path of a file.");
  const recording = decodeReplay(source);
  if (recording.lag) return replayLag(body, recording, recording.lag, scenarioOptions);
  const plan = new PlanStrategy(recording.deviations);
  const { limits, schedule } = recording;
  const subject: Subject = { body, limits, schedule, faultBudgets: "as recorded", scenarioOptions };
  const run = await direct(subject, plan, recording.seed, { events: true });
  const departure = departureOf(run, recording, plan);
  const hasNewCode =
    run.code.length > 0 && recording.code.length > 0 && run.code.map(shortHash).join() !== recording.code.join();
  const cause = hasNewCode ? " The app's zomes have changed since it was recorded." : "";
  if (departure) {
    const advice = "Explore the scenario again for a new replay.";
    throw new ReplayError(printable(`The run departs from the replay ${departure}.${cause} ${advice}`), {
      cause: run.error,
    });
  }
  if (run.error) throw run.error;
  if (hasNewCode)
    process.stderr.write(printable(`The replay passes where it had failed with "${recording.error}".${cause}`) + "\n");
}

/** Going on past the record's end is no departure: that is what a scenario does once it is fixed. */
function departureOf(run: Run, { moments }: Recording, plan: PlanStrategy): string | undefined {
  const made = momentsOf(run.points);
  const index = moments.findIndex((moment, place) => made[place] !== moment);
  if (index !== -1) {
    const instead =
      index < made.length
        ? `went on with "${made[index]}"`
        : run.error
          ? `failed with "${run.error.message.split("\n")[0]}"`
          : "ended";
    return `at call or wait ${index + 1} of ${moments.length}: the record has "${moments[index]}", but the scenario ${instead}`;
  }
  const [unmade] = plan.unmade;
  return unmade && `where nothing came that fits this: ${sentenceOf(unmade)}`;
}
