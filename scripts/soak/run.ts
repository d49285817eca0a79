// One test process of the soak. It reports on standard output, a line of JSON at a time.
import { tmpdir } from "node:os";
import { cleanAllConductors } from "../../packages/index.js";
import { Census, type Count } from "./census.js";
import { diceOf } from "./dice.js";
import { Killer } from "./killer.js";
import { wearScenario } from "./scenario.js";

export interface Plan {
  scenarios: number;
  atOnce: number;
  seed: number;
  /** It goes on until it is ended from outside. */
  isVictim: boolean;
}

export type Report =
  | { type: "spawned" | "exited"; pid: number }
  | { type: "note" | "failure"; text: string }
  | { type: "under-way" | "complete" };

const ROUNDS = 10;
/** A worker that is killed takes its leaks with it, so these further rounds have no kills. */
const CALM_ROUNDS = 3;
/** The compiler goes on adding code for a long while. A conductor that stayed in memory would weigh far more. */
const ALLOWED_GROWTH = { bytes: 3 * 2 ** 20, bytesPerScenario: 1024 };

const plan = JSON.parse(process.argv[2]) as Plan;
const report = (line: Report): void => console.log(JSON.stringify(line));
const fail = (text: string): void => report({ type: "failure", text });
const killer = new Killer(diceOf(plan.seed, "kills"), (type, pid) => report({ type, pid }));
let begun = 0;
let writes = 0;

if (plan.isVictim) await runUpTo(plan.scenarios, false);

const census = new Census(tmpdir());
const perRound = Math.ceil(plan.scenarios / ROUNDS);
const startedMs = performance.now();
const counts: Count[] = [];
while (begun < plan.scenarios) counts.push(await round(Math.min(begun + perRound, plan.scenarios), true));
const calmCounts: Count[] = [];
while (calmCounts.length < CALM_ROUNDS) calmCounts.push(await round(begun + perRound, false));

const [calmFirst, calmLast] = [calmCounts[0], calmCounts[CALM_ROUNDS - 1]];
checkGrowth("The test's process", (counts[1] ?? counts[0]).ownBytes, calmLast.ownBytes, begun);
const veterans = [...calmLast.workers].filter(([pid]) => calmFirst.workers.has(pid));
if (veterans.length === 0) fail("No worker lived long enough to have its memory compared.");
for (const [pid, { bytes }] of veterans)
  checkGrowth(`The worker ${pid}`, calmFirst.workers.get(pid)!.bytes, bytes, perRound * (CALM_ROUNDS - 1));
report({ type: "complete" });

async function round(total: number, hasKills: boolean): Promise<Count> {
  await runUpTo(total, hasKills);
  await cleanAllConductors();
  const count = await census.take(() => killer.pids);
  for (const [pid, { open }] of count.workers)
    if (open.length > 0) fail(`The idle worker ${pid} still has open: ${open.join(", ")}.`);
  if (count.ownOpen.length > 0) fail(`Between scenarios the test's process has open: ${count.ownOpen.join(", ")}.`);
  const largest = Math.max(...[...count.workers.values()].map(({ bytes }) => bytes));
  const seconds = Math.round((performance.now() - startedMs) / 1000);
  const text =
    `${begun} scenarios, ${killer.kills} kills, ${writes} writes read back, ${seconds} s; ` +
    `memory: test ${mebibytes(count.ownBytes)}, largest of ${count.workers.size} workers ${mebibytes(largest)}`;
  report({ type: "note", text });
  return count;
}

async function runUpTo(total: number, hasKills: boolean): Promise<void> {
  const lane = async (): Promise<void> => {
    while (begun < total) {
      const number = ++begun;
      const settings = { dice: diceOf(plan.seed, number), killer, hasKills, mayKeepFiles: !plan.isVictim };
      await wearScenario(settings).then(
        (readBack) => (writes += readBack),
        (error: Error) => fail(`Scenario ${number}: ${error.stack}\n${error.message}`),
      );
      await cleanAllConductors();
      report({ type: "under-way" });
    }
  };
  await Promise.all(Array.from({ length: plan.atOnce }, lane));
}

function checkGrowth(what: string, fromBytes: number, toBytes: number, scenarios: number): void {
  if (toBytes - fromBytes > ALLOWED_GROWTH.bytes + ALLOWED_GROWTH.bytesPerScenario * scenarios)
    fail(`${what} grew from ${mebibytes(fromBytes)} to ${mebibytes(toBytes)}.`);
}

function mebibytes(bytes: number): string {
  return `${(bytes / 2 ** 20).toFixed(1)} MiB`;
}
