import type { ScenarioOptions } from "../../scenario/index.js";
import { runOnce, type Body, type Run } from "../run/run.js";
import { CALM } from "../strategies/strategy.js";
import { codeOf } from "../wording/code.js";
import type { Inquiry } from "./inquiry.js";

const OTHER_SEEDS = 4;
const ADVICE = "// Paste at the start of the scenario";

/** Runs the code before it is printed, and says which options it needs: some races also depend on the keys. */
export async function checkedCode(inquiry: Inquiry, { deviations, seed }: Run): Promise<string> {
  const code = codeOf(deviations);
  const { schedule: searched = "calm" } = inquiry.subject;
  const exactly = `${ADVICE}, and run it with { backend: "simulation", schedule: "${searched}", repeatable: true, seed: ${seed} }.`;
  const paste = new Function("scenario", code) as Body;
  const body: Body = (scenario) => {
    paste(scenario);
    return inquiry.subject.body(scenario);
  };
  const failsWith = async (runSeed: number, schedule: ScenarioOptions["schedule"]): Promise<boolean> =>
    inquiry.failsAlike(await runOnce({ ...inquiry.subject, body }, CALM, runSeed, { schedule }));
  if (!inquiry.hasTime()) return `${exactly}\n// There was no time to try it.\n${code}`;
  if (!(await failsWith(seed, searched)))
    return `// This comes close, but only the replay gives the same error.\n${code}`;
  for (let other = 1; other <= OTHER_SEEDS; other++) {
    if (!inquiry.hasTime() || !(await failsWith(seed + other, "shuffled"))) return `${exactly}\n${code}`;
  }
  const isRigged = deviations.some(({ type }) => type === "chance");
  return `${ADVICE}${isRigged ? ', and run it with { backend: "simulation" }' : ""}.\n${code}`;
}
