import { currentTest } from "../../platform/index.js";
import type { ScenarioOptions } from "../../scenario/index.js";
import { printable } from "../../trace/index.js";
import { ReplayError } from "../replay/format.js";
import type { RecordedLag, Recording } from "../replay/shape.js";
import { runOnce, type Body, type Subject } from "../run/run.js";
import { CALM } from "../strategies/strategy.js";
import { DefectError, type Defect } from "./defect.js";
import { defectOf } from "./look-behind.js";
import { Lookout } from "./lookout.js";

/** Fails if the judges still find the defect, or another of its kind, under the lag. */
export async function replayLag(
  body: Body,
  { seed, limits, schedule, test }: Recording,
  { kind, ...lag }: RecordedLag,
  options: ScenarioOptions,
): Promise<void> {
  const { trace, ...scenarioOptions } = options;
  const forTape: (() => void)[] = [];
  const subject: Subject = {
    body,
    limits,
    schedule,
    faultBudgets: "as recorded",
    scenarioOptions,
    tape: { keep: () => {} },
  };
  const calm = await runOnce({ ...subject, tape: { keep: (deliver) => forTape.push(deliver) } }, CALM, seed, {
    events: true,
  });
  if (calm.error) throw calm.error;
  const restoreAssertions = currentTest()?.markAssertions?.();
  const lookout = await Lookout.of(subject, calm);
  const look = await lookout.look(lag).finally(restoreAssertions);
  if (!look.examination.hasLagged)
    throw new ReplayError(
      printable(
        `The run departs from the replay: it never came to "${lag.from}". Explore the scenario again for a new replay.`,
      ),
    );
  const defects: Defect[] = [];
  for (const cause of new Set(look.rulings.filter((ruling) => ruling.kind === kind).map((ruling) => ruling.cause)))
    defects.push(await defectOf(cause, look, lookout, subject, { trace, test }));
  if (defects.length > 0) throw new DefectError(defects, { seed, runs: 1 });
  for (const deliver of forTape) deliver();
}
