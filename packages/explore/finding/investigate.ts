import { join } from "node:path";
import { currentTestName } from "../../platform/index.js";
import { traceSettingsOf, type TraceOption } from "../../scenario/index.js";
import { runOf, traceOf, writeTrace, type EventLog, type Run as TracedRun } from "../../trace/index.js";
import type { Deviation } from "../model/deviation.js";
import { encodeReplay } from "../replay/format.js";
import { ANY_FAULTS, runOnce, type Body, type Run, type Subject } from "../run/run.js";
import type { Failure } from "../search/search.js";
import { PlanStrategy } from "../strategies/plan.js";
import { CALM } from "../strategies/strategy.js";
import { codeOf } from "../wording/code.js";
import { noticesOf, sentenceOf } from "../wording/explain.js";
import { RaceError } from "./race-error.js";
import { shrink } from "./shrink.js";
import { firstLineOf, signatureOf } from "./signature.js";

const UNREPEATABLE =
  "A run failed, but passed when it was made again with the same seed and schedule. The scenario must depend on " +
  "something outside the simulation, such as Math.random, a file, or a variable that an earlier run changed.";

/** Turns a failing run into a finding: shrinks it, explains it, and checks the code that it prints by running it. */
export async function investigate(
  searched: Subject,
  { seed, deviations }: Failure,
  facts: { seed: number; runs: number; trace?: TraceOption },
): Promise<Error> {
  const subject = { ...searched, faultBudgets: ANY_FAULTS };
  const follow = (plan: Deviation[], events = false): Promise<Run> =>
    runOnce(subject, new PlanStrategy(plan), seed, { events });
  const first = await follow(deviations);
  if (first.status !== "failed" || !first.error) return new Error(UNREPEATABLE);
  const signature = signatureOf(first.error);
  const failsAlike = (run: Run): boolean => run.status === "failed" && signatureOf(run.error as Error) === signature;

  const shrunk = await shrink(first, (plan) => follow(plan).then((run) => (failsAlike(run) ? run : undefined)));
  const [failing, calm] = [await follow(shrunk.deviations, true), await follow([], true)];
  const { error } = failing;
  if (!error) return new Error(UNREPEATABLE, { cause: first.error });
  failing.log?.record(null, { type: "failure", message: String(error.message), site: error });
  const [failingTrace, calmTrace] = [traced(failing, "failing order"), traced(calm, "calm order")];
  const explanation = [
    ...noticesOf(failingTrace, calmTrace).slice(-2),
    ...failing.deviations.map((deviation, index) => `${index + 1}. ${sentenceOf(deviation, failing.log)}`),
  ];
  const replay = encodeReplay({ ...failing, limits: subject.limits, error: firstLineOf(error) });
  const code = await checkedCode(subject, failing, failsAlike);
  const tracePath = await saveTrace(facts.trace, facts.seed, [calmTrace, failingTrace], explanation);
  return new RaceError(
    { seed: facts.seed, runs: facts.runs, deviations: failing.deviations, explanation, replay, code, tracePath },
    error,
  );
}

/** Says which options the code needs, since some races also depend on the keys or on the rest being calm. */
async function checkedCode(
  subject: Subject,
  { deviations, seed }: Run,
  failsAlike: (run: Run) => boolean,
): Promise<string> {
  const code = codeOf(deviations);
  const paste = new Function("scenario", code) as Body;
  const body: Body = (scenario) => {
    paste(scenario);
    return subject.body(scenario);
  };
  const failsWith = async (runSeed: number, schedule: "calm" | "shuffled"): Promise<boolean> =>
    failsAlike(await runOnce({ ...subject, body }, CALM, runSeed, { schedule }));
  const advice = "// Paste at the start of the scenario";
  if (!(await failsWith(seed, "calm")))
    return `// This comes close, but only the replay gives the same error.\n${code}`;
  for (let other = 1; other <= 4; other++) {
    if (await failsWith(seed + other, "shuffled")) continue;
    return `${advice}, and run it with { backend: "simulation", schedule: "calm", seed: ${seed} }.\n${code}`;
  }
  const isRigged = deviations.some(({ type }) => type === "chance");
  return `${advice}${isRigged ? ', and run it with { backend: "simulation" }' : ""}.\n${code}`;
}

function traced({ log, seed }: Run, label: string): TracedRun {
  return runOf(log as EventLog, { label, backend: "simulation", seed });
}

async function saveTrace(
  option: TraceOption | undefined,
  seed: number,
  runs: TracedRun[],
  explanation: string[],
): Promise<string | undefined> {
  const { mode, path, title = currentTestName() ?? "A race found by explore" } = traceSettingsOf(option);
  if (mode === "off") return undefined;
  const file = /\.(html?|json)$/i.test(path)
    ? path
    : join(path, `explore-${seed}-${process.pid}-${++tracesWritten}.html`);
  await writeTrace(file, traceOf(runs, { title, explanation: explanation.join("\n") }));
  return file;
}

let tracesWritten = 0;
