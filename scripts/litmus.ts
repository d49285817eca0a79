// Records the litmus tests on the `holochain` on PATH, or compares Fermata with the records. See docs/reference/differences.md.
import { Command, InvalidArgumentError, Option } from "commander";
import type { ProbeLine } from "../fixtures/probe/probe.js";
import { runScenario } from "../packages/index.js";
import { installedLine, RELEASES } from "../scenarios/conformance/records/files.js";
import { CONDITIONS, type Condition } from "../scenarios/litmus/harness/conditions.js";
import { faultsOf, MOST_RUNS, ORDINARY_RUNS, type Results } from "../scenarios/litmus/harness/judge.js";
import { titleOf } from "../scenarios/litmus/harness/litmus.js";
import { runOrdinarily, searchOutcomes } from "../scenarios/litmus/harness/model.js";
import { Recorder } from "../scenarios/litmus/harness/recorder.js";
import { Records } from "../scenarios/litmus/harness/records.js";
import { REQUEST_TIMEOUT_MS } from "../scenarios/litmus/harness/stage.js";
import { LITMUS_TESTS } from "../scenarios/litmus/programs/index.js";

const LINES = Object.keys(RELEASES) as ProbeLine[];

const command = new Command("litmus")
  .argument("[pattern]", 'only the tests whose "topic: name" matches', "")
  .option("--trials <count>", "how many trials each record is to hold under each condition", count, 10)
  .option("--width <count>", "how many tests are recorded side by side", count, 4)
  .addOption(new Option("--conditions <names...>", "only these conditions").choices(CONDITIONS))
  .option("--afresh", "discard what is recorded of these tests, because their programs have changed")
  .option("--check", "search each test on Fermata, and print its outcomes beside Holochain's")
  .addOption(new Option("--line <line>", "with --check: only this line").choices(LINES))
  .option("--runs <count>", "with --check: how many runs each search makes", count, MOST_RUNS)
  .option("--seed <number>", "with --check: the seed of each search", count, 1)
  .parse();
const options = command.opts<
  Record<"trials" | "width" | "runs" | "seed", number> & {
    afresh?: boolean;
    check?: boolean;
    line?: ProbeLine;
    conditions?: Condition[];
  }
>();
const pattern = new RegExp(command.processedArgs[0]);
const tests = LITMUS_TESTS.filter((litmus) => pattern.test(titleOf(litmus)));
if (tests.length === 0) command.error(`No litmus test matches ${pattern}.`);

if (options.check) for (const line of options.line ? [options.line] : LINES) await check(line);
else await record(await installedLine().catch((error: Error) => command.error(error.message)));

async function record(line: ProbeLine): Promise<void> {
  const records = new Records(line);
  for (const litmus of options.afresh ? tests : []) records.replace(litmus, {});
  await runScenario(
    async (scenario) => {
      const recorder = new Recorder(scenario, { ...options, line, records, log: console.log });
      await recorder.record(tests, options.conditions);
      if (recorder.faults > 0) process.exitCode = 1;
    },
    true,
    { backend: "holochain", requestTimeoutMs: REQUEST_TIMEOUT_MS },
  );
}

async function check(line: ProbeLine): Promise<void> {
  const records = new Records(line);
  for (const litmus of tests) {
    const results: Results = {
      holochain: records.countsOf(litmus),
      ordinary: await runOrdinarily(litmus, line, ORDINARY_RUNS),
      searched: await searchOutcomes(litmus, line, options),
    };
    console.log(`\n${titleOf(litmus)}\n${row([RELEASES[line], "ordinary", "searched"], "")}`);
    const columns = Object.values(results);
    for (const outcome of Object.keys(Object.assign({}, ...columns)))
      console.log(
        row(
          columns.map((counts) => counts[outcome] ?? "-"),
          outcome,
        ),
      );
    for (const fault of faultsOf(litmus, line, results)) {
      console.log(`  FAULT: ${fault}`);
      process.exitCode = 1;
    }
  }
}

function row(cells: (string | number)[], label: string): string {
  return `${cells.map((cell) => String(cell).padStart(10)).join("")}  ${label}`.trimEnd();
}

function count(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError("It must be a whole number, 1 or more.");
}
