// Records the answers of the `holochain` on PATH to the conformance cases. See docs/reference/differences.md.
import { Command } from "commander";
import { casesOf } from "../scenarios/conformance/cases/index.js";
import { runCases, type Case, type Outcome } from "../scenarios/conformance/harness/run.js";
import { merge } from "../scenarios/conformance/records/compare.js";
import { installedLine, readRecord, writeRecord, type Recorded } from "../scenarios/conformance/records/files.js";
import { recordVectors } from "../scenarios/conformance/vectors.js";

const command = new Command("record-conformance")
  .argument("[pattern]", 'only the cases whose "topic: name" matches', "")
  .option("--runs <count>", "how many runs each case's record is to hold", Number, 2)
  .option("--width <count>", "how many cases run at once", Number, 3)
  .option("--add", "keep the runs that are recorded, and add those that are missing")
  .parse();
const { runs, width, add } = command.opts<{ runs: number; width: number; add?: boolean }>();
const pattern = new RegExp(command.processedArgs[0]);

const line = await installedLine().catch((error: Error) => command.error(error.message));
const allCases = casesOf(line);
const cases = allCases.filter(({ topic, name }) => pattern.test(`${topic}: ${name}`));
const hasVectors = !add && pattern.test("vectors");
if (cases.length === 0 && !hasVectors) command.error(`No case of Holochain ${line} matches ${pattern}.`);
const recorded = new Map(
  cases.map((chosen) => [chosen, add ? readRecord(line, chosen.topic)[chosen.name] : undefined]),
);

for (let run = 1; run <= runs; run++) {
  const due = cases.filter((chosen) => (recorded.get(chosen)?.runs ?? 0) < run);
  await runCases(due, { backend: "holochain", line, width, report });
}
if (hasVectors) {
  await runCases([{ topic: "vectors", name: "vectors", play: recordVectors }], {
    backend: "holochain",
    line,
    width,
    report,
  });
}

function report(finished: Case, { notes, failure }: Outcome): void {
  const { topic, name } = finished;
  if (failure !== undefined) {
    process.exitCode = 1;
    return console.error(`FAILED ${topic}: ${name}\n${failure}\nafter ${JSON.stringify(notes)}`);
  }
  if (topic === "vectors") return console.log("vectors");
  const earlier = recorded.get(finished);
  const merged = Object.entries(notes).map(([label, note]) => [
    label,
    earlier ? merge(earlier.notes[label], note) : note,
  ]);
  const record: Recorded = { runs: (earlier?.runs ?? 0) + 1, notes: Object.fromEntries(merged) };
  recorded.set(finished, record);

  const all = { ...readRecord(line, topic), [name]: record };
  const current = allCases.filter((known) => known.topic === topic && known.name in all);
  writeRecord(line, topic, Object.fromEntries(current.map((known) => [known.name, all[known.name]])));
  console.log(`run ${record.runs} of ${topic}: ${name}`);
}
