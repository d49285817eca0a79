// Prints the simulation's figures in docs/reference/performance.md: `npx tsx scripts/measure-simulation.ts`.
import { fileURLToPath } from "node:url";
import { execa } from "execa";
import * as chat from "../fixtures/chatroom/chatroom.js";
import { dhtSync, pause, runScenario, type Scenario } from "../packages/index.js";

const REPEATS = 9;
const PROCESSES = 4;
const RUNS_IN_EACH = 25;

await report("An hour with 5 idle players", async (scenario) => {
  await chat.openRoom(await scenario.addPlayersWithSameApp(chat.chatroom, 5), dhtSync);
  return () => pause(3_600_000);
});

await report("A retry after 1, 2, 4, 8 and 16 s", async (scenario) => {
  const [alice, bob] = await scenario.addPlayersWithSameApp(chat.chatroom, 2);
  await chat.openRoom([alice, bob], dhtSync);
  return async () => {
    scenario.network.delay({ to: bob, kind: "data" }, 20_000);
    const hash = await chat.send(alice, "hello");
    for (const delayMs of [1000, 2000, 4000, 8000, 16_000]) {
      if (await chat.getMessage(bob, hash)) throw new Error("The message came early.");
      await new Promise((resolve) => setTimeout(resolve, delayMs));
    }
    if (!(await chat.getMessage(bob, hash))) throw new Error("The message never came.");
  };
});

const digestScript = fileURLToPath(new URL("../scenarios/invariants/log-digest.ts", import.meta.url));
const sameSeed = Array.from({ length: RUNS_IN_EACH }, () => "3");
const outputs = await Promise.all(
  Array.from({ length: PROCESSES }, () => execa(process.execPath, ["--import", "tsx", digestScript, ...sameSeed])),
);
const digests = outputs.flatMap(({ stdout }) => stdout.split("\n"));
console.log(
  `${digests.length} runs of one seed in ${PROCESSES} processes at once: ${new Set(digests).size} distinct log(s)`,
);

/** `prepare` returns the part to be timed. */
async function report(name: string, prepare: (scenario: Scenario) => Promise<() => Promise<void>>): Promise<void> {
  const timesMs: number[] = [];
  const cpuTimesMs: number[] = [];
  for (let seed = 1; seed <= REPEATS; seed++) {
    const body = async (scenario: Scenario): Promise<void> => {
      const timed = await prepare(scenario);
      const startMs = performance.now();
      const startCpu = process.cpuUsage();
      await timed();
      const { user, system } = process.cpuUsage(startCpu);
      cpuTimesMs.push((user + system) / 1000);
      timesMs.push(performance.now() - startMs);
    };
    await runScenario(body, true, { backend: "simulation", seed, virtualTimers: true });
  }
  console.log(`${name}: ${median(timesMs)} ms (CPU ${median(cpuTimesMs)} ms)`);
}

function median(values: number[]): string {
  return values.toSorted((one, other) => one - other)[values.length >> 1].toFixed(1);
}
