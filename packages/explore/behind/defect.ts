import { counted } from "../../trace/index.js";
import { indented, RaceError } from "../finding/race-error.js";
import type { DefectKind } from "../judges/judges.js";

/** A fault of the app that shows when data is late, whatever the test asserts. */
export interface Defect {
  /** Which judge found it. */
  kind: DefectKind;
  /** Equal for the same defect in all tests. */
  cause: string;
  /** What goes wrong, in one line. */
  title: string;
  /** Each in which it showed, as "zome/function". */
  functions: string[];
  /** How it came about, a line for each step. */
  explanation: string[];
  /** As `runScenario`'s option `replay`, it makes a regression test. */
  replay: string;
  /** Where its trace was written, if one was. */
  tracePath?: string;
}

/** What a search with skipped syncs rejects with when it finds defects. Its other fields are of a failed assertion, if there was one too. */
export class DefectError extends RaceError {
  override name = "DefectError";
  /** One for each cause that was found. */
  declare readonly defects: Defect[];

  /** @internal */
  constructor(defects: Defect[], { seed, runs }: { seed: number; runs: number }, race?: RaceError) {
    const [{ title, explanation, replay, tracePath }] = defects;
    const code = `await runScenario(body, true, { replay: "${replay}" });`;
    const first = {
      seed,
      runs,
      deviations: [],
      explanation,
      replay,
      code,
      tracePath,
      isRepeatable: true,
      isShrunk: true,
    };
    const heading = `${counted(defects.length, "defect")} of the app behind the test's syncs, in ${counted(runs, "run")} with seed ${seed}:`;
    const parts = [
      ...(race ? [race.message] : []),
      heading,
      ...defects.map((defect) => indented(defectLines(defect).join("\n"))),
    ];
    super(race?.finding ?? { ...first, blame: "app" }, race?.cause ?? new Error(title), parts.join("\n\n"));
    Object.defineProperty(this, "defects", { value: defects });
  }
}

export function defectLines({ title, functions, explanation, replay, tracePath }: Defect): string[] {
  const details = [
    ...explanation,
    ...(functions.length > 1 ? [`It shows in ${functions.join(", ")}.`] : []),
    `FERMATA_REPLAY=${replay}`,
    ...(tracePath ? [`Trace: ${tracePath}`] : []),
  ];
  return [title, ...details.map(indented)];
}
