// Compares chosen conformance cases with the record, and prints only what differs. See docs/reference/differences.md.
import { Command, Option } from "commander";
import { casesOf } from "../scenarios/conformance/cases/index.js";
import { check } from "../scenarios/conformance/check.js";
import { runCases, type RunOptions } from "../scenarios/conformance/harness/run.js";

const command = new Command("check-conformance")
  .argument("[pattern]", 'only the cases whose "topic: name" matches', "")
  .addOption(new Option("--line <line>").choices(["0.6", "0.7"]).default("0.6"))
  .addOption(new Option("--backend <name>").choices(["simulation", "processes"]).default("simulation"))
  .option("--seed <number>", "of the simulation", Number, 1)
  .option("--print", "print every answer too")
  .parse();
const { print, ...options } = command.opts<Pick<RunOptions, "line" | "backend" | "seed"> & { print?: boolean }>();
const pattern = new RegExp(command.processedArgs[0]);
const cases = casesOf(options.line).filter(({ topic, name }) => pattern.test(`${topic}: ${name}`));

let passed = 0;
await runCases(cases, {
  ...options,
  width: options.backend === "processes" ? 4 : 1,
  report(finished, outcome) {
    const faults = check(options.line, finished, outcome);
    const answers = print
      ? Object.entries(outcome.notes).map(([label, note]) => `${label}: ${JSON.stringify(note)}`)
      : [];
    if (faults.length === 0) passed++;
    if (faults.length > 0 || print)
      console.log([`## ${finished.topic}: ${finished.name}`, ...faults, ...answers].join("\n"));
  },
});
console.log(`${passed} of ${cases.length} cases are as recorded.`);
process.exitCode = passed > 0 && passed === cases.length ? 0 : 1;
